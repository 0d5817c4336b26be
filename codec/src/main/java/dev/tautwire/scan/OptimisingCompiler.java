package dev.tautwire.scan;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Finds out whether HotSpot's optimising compiler runs. Without it, every vector is an object on the heap. */
final class OptimisingCompiler {
    private static final int TOP_TIER = 4;

    private OptimisingCompiler() {}

    /** A JVM that does not say is taken to have one. */
    static boolean isOn() {
        String mode = System.getProperty("java.vm.info", "");
        if (mode.contains("emulated-client") || mode.contains("interpreted mode")) {
            return false;
        }
        return ModuleLayer.boot().findModule("jdk.management").isEmpty() || Flags.reachTopTier();
    }

    /** Apart, since that module is optional. */
    private static final class Flags {
        static boolean reachTopTier() {
            try {
                HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
                return vm == null
                        || !Boolean.parseBoolean(
                                vm.getVMOption("TieredCompilation").getValue())
                        || Integer.parseInt(vm.getVMOption("TieredStopAtLevel").getValue()) >= TOP_TIER;
            } catch (IllegalArgumentException | SecurityException | LinkageError otherJvm) {
                return true;
            }
        }
    }
}
