package dev.tautwire.example.client;

import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Converts a flag's time to seconds. A number without a unit is in seconds, as in curl. */
final class Seconds implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
        String number = text.replaceFirst("(?i)(ms|s|m|h)$", "");
        try {
            double value = Double.parseDouble(number);
            return switch (text.substring(number.length()).toLowerCase(Locale.ROOT)) {
                case "ms" -> value / 1000;
                case "m" -> value * 60;
                case "h" -> value * 3600;
                default -> value;
            };
        } catch (NumberFormatException malformed) {
            throw new TypeConversionException("expected a time such as 30, 30s or 500ms: " + text);
        }
    }
}
