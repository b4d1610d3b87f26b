// One job: its progress, and then its result.
import { call, download, follow, hasKey, json } from "./api";
import { removalOverTime, timeByCut } from "./charts";
import { button, h, notice, table, words } from "./dom";
import { Player } from "./player";
import type { Cut, Plan, Verification } from "./types";

const POSTS = ["linuxcnc", "siemens", "fanuc", "heidenhain", "kuka", "apt"];

export function cutsOf(plan: Plan): Cut[] {
    return plan.operations.flatMap((operation) => operation.cuts ?? []);
}

const MM3_PER_LITRE = 1e6;

/** A dash for a figure that the plan lacks. */
export function figure(value: number | undefined, unit: "L" | "%" | "min" | "mm", showsUnit = true): string {
    const factor = { L: 1 / MM3_PER_LITRE, "%": 100, min: 1, mm: 1 }[unit];
    return value === undefined ? "–" : (factor * value).toFixed(1) + (showsUnit ? ` ${unit}` : "");
}

export function figuresOf({ totals, operations }: Plan): [string, string][] {
    const saved = operations.length === 1 ? operations[0].farthest_corner?.saved_total_min : undefined;
    return [
        ["Stone left", figure(totals.excess_mm3, "L")],
        ["Waste cleared", figure(totals.cleared, "%")],
        ["To shape, with the rest milled", figure(totals.to_shape_min, "min")],
        ["Machine time", figure(totals.cycle_min, "min")],
        ["Milling it instead", `${totals.milling.minutes.toFixed(0)} min, ${totals.milling.speedup.toFixed(1)}×`],
        ["Saved on the paper's rule", figure(saved, "min")],
        ["Thickest stone left", figure(totals.stock_max_mm, "mm")],
        ["Block cuts", String(totals.cuts)],
        ["Dust", figure(totals.dust_mm3, "L")],
    ];
}

function downloads(path: string): HTMLElement {
    const post = h("select", { "aria-label": "Controller" }, ...POSTS.map((name) => h("option", {}, name)));
    return h("section", { class: "card" }, h("h2", {}, "Downloads"),
        h("div", { class: "row" }, post, button("Download the program", () => download(`${path}/gcode?post=${post.value}`, "program"), { class: "primary" })),
        h("div", { class: "row" },
            // A link cannot carry a key.
            hasKey() ? button("Operator's sheet", () => download(`${path}/sheet`, "sheet.html"))
                : h("a", { class: "button", href: `${path}/sheet`, target: "_blank" }, "Operator's sheet"),
            ...[["Cuts, CSV", "cuts.csv"], ["Stone, STL", "stock.stl"], ["Plan, JSON", "plan"]].map(
                ([label, name]) => button(label, () => download(`${path}/${name}`, name)))));
}

function verification(path: string, program: string, player: Player, known?: Verification): HTMLElement {
    const results = h("div"), excerpt = h("pre", { hidden: true });
    const picker = h("input", { type: "file", hidden: true, "aria-label": "A program to simulate" });

    function show(report: Verification, text: string): void {
        const lines = text.split(/\r\n|\r|\n/);
        excerpt.hidden = true;
        results.replaceChildren(h("p", { class: report.sound ? "good" : "error" }, report.sound ? "The simulation found no error." : "The program is not safe to run."),
            ...report.findings.map((finding) => button(`Line ${finding.line}, ${words(finding.kind)}: ${finding.detail}`, () => {
                const first = Math.max(finding.line - 3, 0);
                excerpt.replaceChildren(...lines.slice(first, finding.line + 2).map(
                    (line, index) => h(first + index + 1 === finding.line ? "mark" : "span", {}, `${first + index + 1}  ${line}\n`)));
                excerpt.hidden = false;
                player.mark(finding.point);
            }, { class: `finding ${finding.severity}` })));
    }

    async function simulate(text: string): Promise<void> {
        show(await json<Verification>(`${path}/verify`, { method: "POST", body: text }), text);
    }

    picker.addEventListener("change", () => picker.files?.[0]?.text().then(simulate).catch((error) => results.replaceChildren(notice(error.message))));
    if (known) show(known, program);
    return h("section", { class: "card" }, h("h2", {}, "Verification"),
        h("div", { class: "row" }, button("Simulate this program", () => simulate(program)), picker, button("Simulate a file…", () => picker.click())),
        excerpt, results);
}

function tables(plan: Plan, player: Player): HTMLElement[] {
    const cuts = cutsOf(plan), others = plan.operations.filter((operation) => operation.passes !== undefined);
    const rounds = plan.operations.flatMap((operation) => operation.rounds ?? []);
    return [
        ...cuts.length ? [h("div", { class: "split" }, timeByCut(cuts), removalOverTime(cuts)), h("section", { class: "card" }, h("h2", {}, "Cuts"),
            table(["Cut", "Method", "Tilt, °", "Rotation, °", "Width, mm", "Offcut, kg", "The offcut", "Minutes", "Removal, %"], cuts.map((cut) => [
                button(`Cut ${cut.number}`, () => player.showCut(cut.number), { class: "link" }), words(cut.method),
                ...[cut.tilt_deg, cut.rotation_deg, cut.width_mm, cut.offcut_kg].map((value) => value.toFixed(1)),
                words(cut.offcut_fate), cut.cycle_min.toFixed(1), (100 * cut.removal).toFixed(1)])))] : [],
        ...rounds.length ? [h("section", { class: "card" }, h("h2", {}, "Combing"),
            table(["Round", "Kerfs", "Fins", "Offcut", "Minutes", "By hand, min", "Cleared, %"], rounds.map((round) => [
                ...[round.number, round.kerfs, round.fins].map(String),
                round.offcuts.map((offcut) => `${offcut.offcut_kg.toFixed(1)} kg, ${words(offcut.offcut_fate)}`).join("; "),
                ...[round.cycle_min, round.hand_min, 100 * round.cleared].map((value) => value.toFixed(1))])))] : [],
        ...others.length ? [h("section", { class: "card" }, h("h2", {}, "Slicing and milling"),
            table(["Operation", "Direction, °", "Passes", "Path, m", "Minutes", "Mean stone left, mm", "Stone left after it, L"], others.map((each) => [
                each.type, each.direction_deg!.toFixed(1), String(each.passes),
                ...[each.path_mm! / 1000, each.cycle_min, each.stock_left!.mean_mm].map((value) => value.toFixed(1)),
                figure(each.excess_mm3, "L", false)])))] : [],
    ];
}

export async function job(main: HTMLElement, signal: AbortSignal, id: string): Promise<void> {
    const path = `v1/jobs/${id}`, bar = h("progress", { "aria-label": "Progress" }), state = h("output");
    main.replaceChildren(h("h1", {}, "Planning"), h("div", { class: "card row" }, state, bar, button("Cancel", () => call(`${path}/cancel`, { method: "POST" }))));
    const status = await follow(id, signal, (now) => {
        bar.value = now.progress;
        state.value = now.state;
    });
    const heading = h("h1", {}, status.reference ?? `Job ${id.slice(0, 8)}`);
    if (status.state !== "succeeded") {
        main.replaceChildren(heading, h("div", { class: "card" }, notice(status.error?.detail ?? "The job was cancelled."), h("a", { href: "#/" }, "Back to the form")));
        return;
    }
    const [plan, program] = await Promise.all([json<Plan>(`${path}/plan`, { signal }), call(`${path}/gcode`, { signal }).then((reply) => reply.text())]);
    const player = new Player(id, plan, program, signal);
    const warnings = plan.warnings.length > 0 && h("section", { class: "card" }, h("h2", {}, `Warnings (${plan.warnings.length})`),
        h("ul", { class: "warnings", tabindex: 0 }, ...plan.warnings.map((warning) => h("li", {}, warning.detail))));
    main.replaceChildren(heading,
        h("dl", { class: "figures" }, ...figuresOf(plan).map(([name, value]) => h("div", { class: "card" }, h("dt", {}, name), h("dd", {}, value)))),
        h("div", { class: "split view-first" }, player.element, h("div", {}, downloads(path), warnings, verification(path, program, player, plan.verification))),
        ...tables(plan, player));
    await player.load();
}
