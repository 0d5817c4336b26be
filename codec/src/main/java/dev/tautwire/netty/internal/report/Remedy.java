package dev.tautwire.netty.internal.report;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.internal.OutgoingLeniencies;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A setting by which a user can allow what the defaults refuse. */
record Remedy(String setting, Http1Config applied) {
    static final String NO_HOST_CHECK = "validateHost=false";

    /**
     * The settings that might allow a fault: its limit or switch as it is in force, then each leniency that the message
     * has used.
     */
    static List<Remedy> candidates(
            Violation kind, Set<Leniency> used, Role sender, Http1Config strict, Http1Config inForce) {
        List<Remedy> remedies = new ArrayList<>();
        Remedy limit = ofLimit(kind, strict.toBuilder(), inForce);
        if (limit != null) {
            remedies.add(limit);
        }
        for (Leniency leniency : used) {
            Set<Leniency> allowed = EnumSet.of(leniency);
            allowed.addAll(OutgoingLeniencies.of(sender, strict));
            Http1Config.Builder lenient = sender == Role.CLIENT
                    ? strict.toBuilder().requestLeniencies(allowed)
                    : strict.toBuilder().responseLeniencies(allowed);
            remedies.add(of(leniency.name(), lenient));
        }
        remedies.removeIf(remedy -> remedy.applied.equals(strict));
        return remedies;
    }

    private static @Nullable Remedy ofLimit(Violation kind, Http1Config.Builder strict, Http1Config inForce) {
        return switch (kind) {
            case MISSING_HOST, REPEATED_HOST, INVALID_HOST ->
                of(NO_HOST_CHECK, strict.validateHost(inForce.validateHost()));
            case START_LINE_TOO_LONG ->
                of("maxStartLineLength", strict.maxStartLineLength(inForce.maxStartLineLength()));
            case TOO_MANY_EMPTY_LINES -> of("maxEmptyLines", strict.maxEmptyLines(inForce.maxEmptyLines()));
            case FIELDS_TOO_LARGE ->
                of("maxFieldSectionSize", strict.maxFieldSectionSize(inForce.maxFieldSectionSize()));
            case TOO_MANY_FIELDS -> of("maxFieldCount", strict.maxFieldCount(inForce.maxFieldCount()));
            case CHUNK_LINE_TOO_LONG ->
                of("maxChunkLineLength", strict.maxChunkLineLength(inForce.maxChunkLineLength()));
            case CHUNK_EXTENSIONS_TOO_LARGE ->
                of("maxChunkExtensionExcess", strict.maxChunkExtensionExcess(inForce.maxChunkExtensionExcess()));
            default -> null;
        };
    }

    private static Remedy of(String setting, Http1Config.Builder applied) {
        return new Remedy(setting, applied.build());
    }
}
