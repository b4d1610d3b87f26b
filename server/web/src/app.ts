// Shows the view that the address names. Leaving a view aborts all that it started.
import "./app.css";
import { h, messageOf, notice } from "./dom";
import { job } from "./job";
import { comparison, jobs } from "./jobs";
import { newJob } from "./new_job";
import { reference } from "./reference";

type View = (main: HTMLElement, signal: AbortSignal, ...ids: string[]) => Promise<void>;

const VIEWS: [RegExp, View][] = [
    [/^#\/jobs\/(\w+)$/, job], [/^#\/jobs$/, jobs], [/^#\/compare\/(\w+)\/(\w+)$/, comparison], [/^#\/api$/, reference], [/^/, newJob],
];

let leaving = new AbortController();

async function showView(): Promise<void> {
    leaving.abort();
    const { signal } = leaving = new AbortController(), main = h("main");
    const [pattern, view] = VIEWS.find(([candidate]) => candidate.test(location.hash))!;
    document.querySelector("main")!.replaceWith(main);
    document.querySelectorAll("nav a").forEach((link) => link.ariaCurrent = String(link.getAttribute("href") === (location.hash || "#/")));
    try {
        await view(main, signal, ...pattern.exec(location.hash)!.slice(1));
    } catch (error) {
        main.replaceChildren(notice(messageOf(error)));
    }
}

addEventListener("hashchange", showView);
void showView();
