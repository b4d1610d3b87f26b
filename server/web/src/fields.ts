// The form's fields. Each is named by the pointer that the server uses for its faults.
import { h, words } from "./dom";

export type Values = Record<string, string>;

interface Field { name: string; label: string; usual?: string; hint?: string; choices?: string[] }

export const GROUPS: Record<string, Field[]> = {
    Target: [
        { name: "/target/units", label: "Units", choices: ["mm", "cm", "m", "in"] },
        { name: "/target/up", label: "Up axis", choices: ["z", "y"] },
        { name: "/target/scale", label: "Scale", usual: "1" },
        { name: "/target/allowance_mm", label: "Allowance, mm", usual: "3" },
        { name: "/target/placement", label: "Placement", choices: ["base", "center", "as_is", "fit"] },
        { name: "/reference", label: "Reference" },
    ],
    Blank: ["X", "Y", "Z"].map((axis, index) => ({ name: `/blank/size_mm/${index}`, label: `${axis}, mm`, hint: "to fit" })),
    Saw: [
        { name: "/saw/diameter_mm", label: "Diameter, mm" },
        { name: "/saw/kerf_mm", label: "Kerf, mm" },
        { name: "/saw/rpm", label: "Speed, rpm" },
        { name: "/saw/feed_mm_min", label: "Feed, mm/min" },
        { name: "/saw/max_pass_depth_mm", label: "Pass depth, mm", hint: "any" },
        { name: "/machine", label: "Machine", choices: [] },
    ],
    Operations: [
        { name: "strategy", label: "Block cuts", choices: ["optimized", "farthest_corner", "none"] },
        { name: "effort", label: "Effort", choices: ["normal", "draft", "thorough"] },
        { name: "removal", label: "Removal, 0 to 1", hint: "break-even" },
        { name: "max_cuts", label: "Most cuts", hint: "any" },
        { name: "fin_mm", label: "Comb fins, mm", hint: "no comb" },
        { name: "step_mm", label: "Slice step, mm", hint: "no slice" },
        { name: "mill", label: "Mill the rest", choices: ["no", "yes"] },
    ],
};

export function fieldFor(field: Field, remembered: Values, machines: string[]): HTMLElement {
    const choices = field.name === "/machine" ? machines : field.choices;
    const input = choices
        ? h("select", { name: field.name }, ...choices.map((value) => h("option", { value }, words(value))))
        : h("input", { name: field.name, placeholder: field.hint, inputmode: field.name !== "/reference" && "decimal" });
    const value = remembered[field.name] ?? field.usual;
    if (value !== undefined && (!choices || choices.includes(value))) input.value = value;
    return h("label", {}, field.label, input);
}

/** Numbers go as they were typed, so that the server alone decides what is one. */
export function jobOf(values: Values, mesh: string): object {
    const given = (name: string): string | null => values[name]?.trim() || null;
    const group = (name: string): object => Object.fromEntries(Object.keys(values).filter(
        (key) => key.startsWith(`/${name}/`)).map((key) => [key.split("/")[2], given(key)]));
    const size = [0, 1, 2].map((axis) => given(`/blank/size_mm/${axis}`));
    const { strategy, effort } = values;
    return {
        reference: given("/reference"),
        blank: size.some(Boolean) ? { size_mm: size } : { margin_mm: 10 },
        target: { ...group("target"), mesh },
        saw: group("saw"),
        machine: values["/machine"],
        operations: [
            strategy !== "none" && { type: "block", strategy, effort, removal: given("removal"), max_cuts: given("max_cuts") },
            given("fin_mm") && { type: "comb", fin_mm: given("fin_mm"), effort },
            given("step_mm") && { type: "slice", step_mm: given("step_mm") },
            values.mill === "yes" && { type: "mill" },
        ].filter(Boolean),
    };
}

/** The field that a fault's pointer is about. */
export function fieldName(pointer: string): string {
    if (pointer.startsWith("/operations")) return pointer.split("/")[3] ?? "strategy";
    return pointer === "/blank/size_mm" ? `${pointer}/0` : pointer;
}
