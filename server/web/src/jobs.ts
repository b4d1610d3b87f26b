// The list of jobs, and two of them side by side.
import { json } from "./api";
import { removalOverTime } from "./charts";
import { button, Child, h, messageOf, notice, table } from "./dom";
import { cutsOf, figure, figuresOf } from "./job";
import type { Plan, Status } from "./types";

function linkTo(status: Status): HTMLElement {
    return h("a", { href: `#/jobs/${status.id}` }, status.reference ?? status.id.slice(0, 8));
}

export async function jobs(main: HTMLElement, signal: AbortSignal): Promise<void> {
    const picked = new Set<string>(), list = h("div");
    const search = h("input", { type: "search", placeholder: "Search references", "aria-label": "Search references" });
    const compare = button("Compare two", () => location.hash = `#/compare/${[...picked].join("/")}`, { disabled: true });

    function rowOf(status: Status): Child[] {
        const { id, totals } = status;
        const box = totals && h("input", { type: "checkbox", checked: picked.has(id), "aria-label": "Compare", onchange: () => {
            if (!picked.delete(id)) picked.add(id);
            compare.disabled = picked.size !== 2;
        } });
        return [box, linkTo(status), status.state, new Date(status.created_at).toLocaleString(),
            totals && figure(totals.excess_mm3, "L", false), totals && figure(totals.cleared, "%", false),
            totals && figure(totals.to_shape_min, "min", false), totals?.cycle_min.toFixed(1)];
    }

    async function load(earlier: Status[] = [], cursor = ""): Promise<void> {
        const asked = search.value;
        const query = new URLSearchParams(Object.entries({ search: asked, cursor }).filter(([, value]) => value));
        const page = await json<{ jobs: Status[]; next: string | null }>(`v1/jobs?${query}`, { signal });
        const all = [...earlier, ...page.jobs];
        if (asked !== search.value) return;
        list.replaceChildren(all.length ? table(["", "Reference", "State", "Submitted", "Stone left, L", "Cleared, %", "To shape, min", "Machine, min"], all.map(rowOf))
            : h("p", { class: "quiet" }, "No jobs."), page.next ? button("Show more", () => load(all, page.next!)) : "");
    }

    search.addEventListener("input", () => load().catch((error) => list.replaceChildren(notice(messageOf(error)))));
    await load();
    main.replaceChildren(h("h1", {}, "Jobs"), h("div", { class: "card" }, h("div", { class: "row" }, search, compare), list));
}

export async function comparison(main: HTMLElement, signal: AbortSignal, ...ids: string[]): Promise<void> {
    const statuses = await Promise.all(ids.map((id) => json<Status>(`v1/jobs/${id}`, { signal })));
    const plans = await Promise.all(ids.map((id) => json<Plan>(`v1/jobs/${id}/plan`, { signal })));
    const [first, second] = plans.map(figuresOf);
    main.replaceChildren(h("h1", {}, "Two jobs"), h("div", { class: "split" },
        h("div", { class: "card" }, table(["", "Solid line", "Dashed line"], [["Job", ...statuses.map(linkTo)],
            ["Machine", ...plans.map((plan) => plan.job.machine.name)],
            ...first.map(([name, value], index) => [name, ...[value, second[index][1]].map((text) => h("span", {}, text))])])),
        removalOverTime(...plans.map(cutsOf))));
}
