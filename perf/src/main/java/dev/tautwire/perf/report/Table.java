package dev.tautwire.perf.report;

import dev.tautwire.perf.harness.Contender;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Lays comparisons out as a Markdown table, aligned so that it reads well in a terminal too. */
public final class Table {
    private static final int TEXT_COLUMNS = 3;

    private Table() {}

    public static String render(List<Comparison> comparisons, List<Contender> scanners) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(heading(scanners));
        comparisons.forEach(comparison -> rows.add(cells(comparison, scanners)));
        int[] widths = IntStream.range(0, rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow())
                .toArray();
        rows.add(1, rule(widths));
        StringBuilder table = new StringBuilder();
        rows.forEach(row -> table.append(align(row, widths)));
        return table.toString();
    }

    private static List<String> heading(List<Contender> scanners) {
        List<String> cells = new ArrayList<>(List.of("measure", "workload", "peer"));
        scanners.forEach(scanner -> cells.add(scanner + " ratio"));
        cells.add("peer");
        scanners.forEach(scanner -> cells.add(scanner.toString()));
        cells.add("peer B/op");
        scanners.forEach(scanner -> cells.add(scanner + " B/op"));
        return cells;
    }

    private static List<String> cells(Comparison line, List<Contender> scanners) {
        List<Figure> figures = new ArrayList<>(List.of(line.figure(line.peer())));
        scanners.forEach(scanner -> figures.add(line.figure(scanner)));
        List<String> cells = new ArrayList<>(
                List.of(line.measure(), line.workload(), line.peer().toString()));
        scanners.forEach(scanner -> cells.add(ratio(line.ratio(scanner))));
        figures.forEach(figure -> cells.add(whole(figure.median()) + " ns"));
        figures.forEach(figure -> cells.add(allocation(figure)));
        return cells;
    }

    private static String ratio(Estimate ratio) {
        return String.format(Locale.ROOT, "%.2fx +/- %.2f", ratio.mean(), ratio.margin());
    }

    private static String allocation(Figure figure) {
        return figure.allocatedBytes().isPresent()
                ? whole(figure.allocatedBytes().getAsDouble())
                : "-";
    }

    private static String whole(double value) {
        return String.format(Locale.ROOT, "%,.0f", value);
    }

    private static List<String> rule(int[] widths) {
        return IntStream.range(0, widths.length)
                .mapToObj(column -> "-".repeat(widths[column] - 1) + (column < TEXT_COLUMNS ? "-" : ":"))
                .toList();
    }

    private static String align(List<String> cells, int[] widths) {
        StringJoiner line = new StringJoiner(" | ", "| ", " |\n");
        for (int column = 0; column < widths.length; column++) {
            String cell = cells.get(column);
            String padding = " ".repeat(widths[column] - cell.length());
            line.add(column < TEXT_COLUMNS ? cell + padding : padding + cell);
        }
        return line.toString();
    }
}
