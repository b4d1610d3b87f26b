// Elements are only ever built from nodes and text, so no user's text can become markup.
export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>;

function fill<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function") element.addEventListener(name.slice(2), value);
        else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
    }
    element.append(...children.filter((child): child is Node | string => Boolean(child)));
    return element;
}

export function h<K extends keyof HTMLElementTagNameMap>(
    tag: K, attributes: Attributes = {}, ...children: Child[]
): HTMLElementTagNameMap[K] {
    return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
    return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function messageOf(error: unknown): string {
    return error instanceof Error ? error.message : String(error);
}

export function notice(text: string): HTMLElement {
    return h("p", { class: "error", role: "alert" }, text);
}

/** It is disabled while its action runs, and a failure shows after it. */
export function button(label: string, action: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
    const failure = notice("");
    const element = h("button", { type: "button", ...attributes }, label);
    element.addEventListener("click", async () => {
        if (element.ariaBusy === "true") return;
        failure.remove();
        element.ariaBusy = "true";
        try {
            await action();
        } catch (error) {
            failure.textContent = messageOf(error);
            element.after(failure);
        }
        element.ariaBusy = "false";
    });
    return element;
}

export function table(headings: string[], rows: Child[][]): HTMLElement {
    const isNumber = (cell: Child): boolean => typeof cell === "string" && /^[-\d]+(\.\d+)?$/.test(cell);
    const align = (column: number): Attributes => ({ class: rows.some((row) => isNumber(row[column])) && "number" });
    return h("div", { class: "scrolls" }, h("table", {},
        h("thead", {}, h("tr", {}, ...headings.map((text, column) => h("th", align(column), text)))),
        h("tbody", {}, ...rows.map((row) => h("tr", {}, ...row.map((cell, column) => h("td", align(column), cell)))))));
}

export function words(name: string): string {
    return name.replace(/_/g, " ");
}
