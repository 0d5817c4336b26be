package dev.tautwire.perf.report;

import dev.tautwire.perf.harness.Contender;
import java.util.List;
import java.util.Locale;

/** Draws the ratios as an SVG bar chart on a linear scale from zero, with a whisker for each margin. */
public final class Chart {
    private static final int WIDTH = 900;
    private static final int PLOT_LEFT = 370;
    private static final int PLOT_WIDTH = 470;
    private static final int PLOT_TOP = 60;
    private static final int BAR_HEIGHT = 11;
    private static final int ROW_GAP = 7;
    private static final int MOST_GRID_LINES = 10;

    private final StringBuilder svg = new StringBuilder();
    private final List<Contender> scanners;
    private final int rowHeight;
    private final int plotBottom;
    private final int largestRatio;

    private Chart(List<Comparison> lines, List<Contender> scanners) {
        this.scanners = scanners;
        this.rowHeight = scanners.size() * BAR_HEIGHT + ROW_GAP;
        this.plotBottom = PLOT_TOP + lines.size() * rowHeight;
        this.largestRatio = lines.stream()
                .flatMap(line -> scanners.stream().map(line::ratio))
                .mapToInt(ratio -> (int) Math.ceil(ratio.mean()))
                .reduce(2, Math::max);
    }

    public static String render(List<Comparison> lines, List<Contender> scanners) {
        Chart chart = new Chart(lines, scanners);
        chart.heading();
        chart.grid();
        for (int row = 0; row < lines.size(); row++) {
            chart.row(lines.get(row), PLOT_TOP + row * chart.rowHeight);
        }
        return chart.svg + "</svg>\n";
    }

    private void heading() {
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' font-size='12'>",
                WIDTH, plotBottom + 30);
        add("<rect width='100%%' height='100%%' fill='white'/>");
        add("<text x='16' y='24' font-size='15'>Tautwire against each peer: above 1x, Tautwire is better</text>");
        for (int i = 0; i < scanners.size(); i++) {
            int x = PLOT_LEFT + i * 130;
            add("<rect x='%d' y='37' width='11' height='11' fill='%s'/>", x, colour(scanners.get(i)));
            add("<text x='%d' y='47'>%s scanner</text>", x + 16, scanners.get(i));
        }
    }

    private void grid() {
        int step = (largestRatio + MOST_GRID_LINES - 1) / MOST_GRID_LINES;
        for (int ratio = 1; ratio <= largestRatio; ratio += step) {
            String colour = ratio == 1 ? "#444" : "#ddd";
            add("<path d='M%.1f %dV%d' stroke='%s'/>", x(ratio), PLOT_TOP - 4, plotBottom, colour);
            add("<text x='%.1f' y='%d' text-anchor='middle'>%dx</text>", x(ratio), plotBottom + 16, ratio);
        }
    }

    private void row(Comparison line, int top) {
        String label = line.measure() + ": " + line.workload() + " vs " + line.peer();
        add("<text x='%d' y='%d' text-anchor='end'>%s</text>", PLOT_LEFT - 8, top + rowHeight / 2, label);
        for (int i = 0; i < scanners.size(); i++) {
            bar(line.ratio(scanners.get(i)), top + i * BAR_HEIGHT, colour(scanners.get(i)));
        }
    }

    private void bar(Estimate ratio, int top, String colour) {
        double low = x(ratio.mean() - ratio.margin());
        double high = x(ratio.mean() + ratio.margin());
        add(
                "<rect x='%d' y='%d' width='%.1f' height='%d' fill='%s'/>",
                PLOT_LEFT, top, x(ratio.mean()) - PLOT_LEFT, BAR_HEIGHT - 1, colour);
        add("<path d='M%.1f %dH%.1f' stroke='black'/>", low, top + BAR_HEIGHT / 2, high);
        add("<text x='%.1f' y='%d' font-size='10'>%.2fx</text>", high + 4, top + BAR_HEIGHT - 2, ratio.mean());
    }

    private double x(double ratio) {
        return PLOT_LEFT + PLOT_WIDTH * Math.max(0, Math.min(1, ratio / largestRatio));
    }

    private static String colour(Contender scanner) {
        return scanner == Contender.VECTOR ? "#0072b2" : "#e69f00";
    }

    private void add(String element, Object... values) {
        svg.append(String.format(Locale.ROOT, element, values)).append('\n');
    }
}
