// The API reference, drawn from openapi.yaml.
import { parse } from "yaml";
import { call } from "./api";
import { Child, h, table } from "./dom";

interface Node {
    $ref?: string; name?: string; in?: string; type?: string | string[]; summary?: string; description?: string;
    default?: unknown; enum?: unknown[]; oneOf?: Node[]; items?: Node; schema?: Node; parameters?: Node[];
    properties?: Record<string, Node>; responses?: Record<string, Node>;
}

interface Specification {
    info: Node;
    paths: Record<string, Record<string, Node>>;
    components: Record<string, Record<string, Node>>;
}

function typeOf(node: Node): string {
    return node.$ref?.split("/").pop() ?? node.enum?.join(", ") ?? node.oneOf?.map(typeOf).join(" or ")
        ?? (node.items ? `list of ${typeOf(node.items)}` : [node.type].flat().join(" or "));
}

/** Shows what stands between backticks as code. */
function prose(text = ""): HTMLElement {
    return h("span", {}, ...text.split("`").map((part, index) => index % 2 ? h("code", {}, part) : part));
}

function fieldsOf(schema: Node, prefix = ""): Child[][] {
    return Object.entries(schema.properties ?? {}).flatMap(([name, field]) => [
        [prefix + name, typeOf(field), field.default === undefined ? "" : String(field.default), prose(field.description)],
        ...fieldsOf(field, `${prefix}${name}.`)]);
}

export async function reference(main: HTMLElement, signal: AbortSignal): Promise<void> {
    const spec: Specification = parse(await (await call("openapi.yaml", { signal })).text());
    const resolve = (node: Node): Node => node.$ref ? spec.components[node.$ref.split("/")[2]][node.$ref.split("/")[3]] : node;
    const routes = Object.entries(spec.paths).flatMap(([path, item]) => Object.entries(item).filter(([method]) => method !== "parameters").map(
        ([method, route]) => h("details", {}, h("summary", {}, h("code", {}, `${method.toUpperCase()} ${path}`), ` ${route.summary}`),
            h("p", {}, prose(route.description)),
            route.parameters && table(["Parameter", "In", "Type", "Meaning"],
                route.parameters.map(resolve).map((each) => [h("code", {}, each.name), each.in, typeOf(each.schema!), prose(each.description)])),
            table(["Reply", "Meaning"], Object.entries(route.responses!).map(([status, reply]) => [h("code", {}, status), prose(resolve(reply).description)])))));
    const schemas = Object.entries(spec.components.schemas).map(([name, schema]) => h("details", {}, h("summary", {}, h("code", {}, name)),
        h("p", {}, prose(schema.description)), schema.properties ? table(["Field", "Type", "Default", "Meaning"], fieldsOf(schema)) : typeOf(schema)));
    main.replaceChildren(h("h1", {}, "API"), h("p", {}, prose(spec.info.description), h("a", { href: "openapi.yaml" }, "openapi.yaml")),
        h("section", { class: "card" }, h("h2", {}, "Routes"), ...routes), h("section", { class: "card" }, h("h2", {}, "Types"), ...schemas));
}
