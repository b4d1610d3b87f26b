import { h, svg } from "./dom";
import type { Cut } from "./types";

const WIDTH = 420, HEIGHT = 190, LEFT = 36, BOTTOM = 24, TOP = 10, RIGHT = 14;

function ticks(most: number): number[] {
    const decade = 10 ** Math.floor(Math.log10(most / 5));
    const step = decade * ([1, 2, 5].find((factor) => most / (decade * factor) <= 5) ?? 10);
    return Array.from({ length: Math.ceil(most / step) + 1 }, (_, index) => Number((index * step).toPrecision(6)));
}

type Scale = (value: number) => number;

function chart(title: string, xs: number[], xMost: number, yMost: number, marks: (x: Scale, y: Scale) => SVGElement[]): HTMLElement {
    const ys = ticks(yMost || 1);
    const x: Scale = (value) => LEFT + (WIDTH - LEFT - RIGHT) * value / xMost;
    const y: Scale = (value) => HEIGHT - BOTTOM - (HEIGHT - BOTTOM - TOP) * value / ys[ys.length - 1];
    return h("figure", { class: "card" }, h("figcaption", {}, title),
        svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title },
            ...ys.flatMap((value) => [svg("line", { x1: LEFT, x2: WIDTH - RIGHT, y1: y(value), y2: y(value) }),
                svg("text", { x: LEFT - 6, y: y(value) + 4, "text-anchor": "end" }, String(value))]),
            ...xs.map((value) => svg("text", { x: x(value), y: HEIGHT - 6, "text-anchor": "middle" }, String(value))),
            ...marks(x, y)));
}

export function timeByCut(cuts: Cut[]): HTMLElement {
    const numbers = cuts.map((cut) => cut.number).filter((number) => number % Math.ceil(cuts.length / 14) === 0);
    return chart("Minutes for each cut", numbers, cuts.length + 0.6, Math.max(...cuts.map((cut) => cut.cycle_min)), (x, y) =>
        cuts.map((cut) => svg("rect", { class: "series-0", x: x(cut.number - 0.35), width: x(0.7) - x(0), y: y(cut.cycle_min),
            height: y(0) - y(cut.cycle_min) }, svg("title", {}, `Cut ${cut.number}: ${cut.cycle_min.toFixed(1)} min`))));
}

export function removalOverTime(...plans: Cut[][]): HTMLElement {
    const xs = ticks(Math.max(...plans.flat().map((cut) => cut.elapsed_min)) || 1);
    return chart("Waste outside the envelope removed, %, against minutes", xs, xs[xs.length - 1], 100, (x, y) => plans.map((cuts, index) =>
        svg("polyline", { class: `series-${index}`,
            points: [`${x(0)},${y(0)}`, ...cuts.map((cut) => `${x(cut.elapsed_min)},${y(100 * Math.min(cut.removal, 1))}`)].join(" ") })));
}
