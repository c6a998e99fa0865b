// Shows the report that the page holds. The address's fragment is VIEW or VIEW/ARGUMENT.
// Text from the report only ever becomes text nodes, and long lists are shown a page at a time.
"use strict";

/** @typedef {Record<string, any>} Item A record of the report; see docs/inspector.md. */
/** @typedef {Node | string | number | null | Child[]} Child */

const PAGE_SIZE = 300, DRAWN_METHODS = 60, TAGS_PER_LINE = 8, COSTLIEST = 12, NARROWEST_FRAME = 0.003;
/** @type {Item} */
const report = JSON.parse(document.getElementById("report").textContent);
/** @type {Map<number, Item>} */
const specializations = new Map(report.specializations.map((each) => [each.id, each]));
/** @type {Item} */
const profile = report.profile ?? {nanoseconds: 0, bytes: 0, samples: 0, split: {}, lines: [], specializations: [], frames: []};
/** What lines, findings and frames take their shares of. */
const running = profile.nanoseconds - (profile.split.compilation ?? 0);
const search = /** @type {HTMLInputElement} */ (document.getElementById("search"));

/** @param {string} name @param {Record<string, string | number>} attributes @param {...Child} children @returns {Element} */
function make(name, attributes, ...children) {
    const isDrawn = ["svg", "rect", "path", "text", "title"].includes(name);
    const element = isDrawn ? document.createElementNS("http://www.w3.org/2000/svg", name) : document.createElement(name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
    for (const child of children.flat(Infinity)) if (child !== null) element.append(child);
    return element;
}

/** @param {...string} texts @returns {boolean} */
const matches = (...texts) => texts.some((text) => text.toLowerCase().includes(search.value.toLowerCase()));
/** @param {Item} item @returns {Child} */
const placeOf = (item) => item.source === null ? item.file ?? "" : make("a", {href: `#source/${item.source}/${item.line}`}, `${item.file}:${item.line}`);
/** @param {number | null} id @param {string} text @returns {Child} */
const linkTo = (id, text) => make("code", {}, specializations.has(id) ? make("a", {href: `#code/${id}`}, text) : text);
/** @param {Item} item @returns {string} */
const worldsOf = (item) => `${item.first_world} to ${item.last_world ?? "now"}`;
/** @param {Child[]} cells @returns {Element} */
const row = (cells) => make("tr", {}, cells.map((cell) => make("td", {}, cell)));
/** @param {string[]} heads @returns {Element} */
const table = (heads) => make("table", {}, make("tr", {}, heads.map((head) => make("th", {}, head))));

/** @param {number} amount @param {string[]} units @returns {string} */
function scaled(amount, units) {
    let step = 0;
    for (; amount >= 999.5 && step < units.length - 1; step++) amount /= 1000;
    return `${Number(amount.toPrecision(3))} ${units[step]}`;
}
/** @param {number} nanoseconds @returns {string} */
const timeOf = (nanoseconds) => nanoseconds >= 1e4 ? scaled(nanoseconds, ["ns", "\u00b5s", "ms", "s"]) : "";
/** @param {number} bytes @returns {string} */
const sizeOf = (bytes) => bytes ? scaled(bytes, ["B", "kB", "MB", "GB"]) : "";
/** @param {number} nanoseconds @param {number} whole @returns {string} */
const shareOf = (nanoseconds, whole = running) => `${timeOf(nanoseconds) || "0 ms"} (${Math.round(100 * nanoseconds / whole)}%)`;
/** @param {string} text @param {number} share @param {string} kind @returns {Element} A cell that is filled as far as its share. */
const costCell = (text, share, kind) => make("td", {class: `cost ${kind}`, style: `background-size: ${100 * share || 0}% 100%`}, text);
/** @param {Item | undefined} each @returns {Element[]} */
const costCells = (each) => [
    costCell(timeOf(each?.nanoseconds), each?.nanoseconds / running, "time"),
    costCell(timeOf(each?.total_nanoseconds), each?.total_nanoseconds / running, "total"),
    costCell(sizeOf(each?.bytes), each?.bytes / profile.bytes, "bytes")];
const COST_HEADS = ["Time", "With calls", "Allocated"];

/** @template T @param {Element} holder @param {T[]} items @param {(item: T) => Node} show @param {number} first @returns {Child} */
function paged(holder, items, show, first = PAGE_SIZE) {
    const more = /** @type {HTMLButtonElement} */ (make("button", {}));
    let shown = 0;
    /** @param {number} count */
    const extend = (count) => {
        for (const item of items.slice(shown, shown += count)) holder.append(show(item));
        more.hidden = shown >= items.length;
        more.textContent = `Show more (${items.length - shown} left)`;
    };
    more.onclick = () => extend(PAGE_SIZE);
    extend(first);
    return items.length ? [holder, more] : make("p", {class: "note"}, "None.");
}

/** Each frame stands above what it calls. @param {Item | undefined} top @returns {Element} */
function drawFlames(top) {
    const below = new Map();
    for (const frame of profile.frames) (below.get(frame.parent) ?? below.set(frame.parent, []).get(frame.parent)).push(frame);
    const whole = top?.total_nanoseconds ?? running, boxes = [];
    let rows = 0;
    /** @param {Item[]} frames @param {number} start @param {number} depth */
    const draw = (frames, start, depth) => {
        for (const frame of frames.sort((a, b) => b.total_nanoseconds - a.total_nanoseconds)) {
            const share = frame.total_nanoseconds / whole;
            if (share < NARROWEST_FRAME) break;
            const name = frame.function === "top level" ? frame.file.split("/").at(-1) : frame.function.split("(")[0] || frame.function;
            const label = frame.file === null ? name : `${name}:${frame.line}`;
            boxes.push(make("a", {href: `#profile/${frame.id}`, class: `frame ${frame.is_package ? "package" : frame.activity}${matches(frame.function) ? "" : " faint"}`,
                style: `left: ${100 * start}%; width: ${100 * share}%; top: ${20 * depth}px`,
                title: `${frame.function}${frame.file === null ? "" : ` at ${frame.file}:${frame.line}`}: ${shareOf(frame.total_nanoseconds)}`}, label));
            rows = Math.max(rows, depth + 1);
            draw(below.get(frame.id) ?? [], start, depth + 1);
            start += share;
        }
    };
    draw(top ? [top] : below.get(null) ?? [], 0, 0);
    return make("div", {class: "flames", style: `height: ${20 * rows}px`}, boxes);
}

/** @param {string} id @returns {Child} */
function showProfile(id) {
    if (report.profile === null) return make("p", {class: "note"}, "The engine was not profiled.");
    const top = profile.frames[Number(id)];
    /** @param {string[]} heads @param {Item[]} list @param {(each: Item) => Child[]} cells @returns {Child} */
    const costliest = (heads, list, cells) => paged(table([...COST_HEADS, ...heads]),
        list.filter((each) => (each.nanoseconds || each.bytes) && matches(each.function, each.file)), (each) =>
            make("tr", {}, costCells(each), cells(each).map((cell) => make("td", {}, cell))), COSTLIEST);
    return [make("h2", {}, `${timeOf(profile.nanoseconds) || "No time"} in ${profile.samples} samples, and ${sizeOf(profile.bytes) || "nothing"} allocated`),
        make("p", {}, Object.entries(profile.split).filter(([, time]) => time).map(([name, time]) => make("span", {class: `tag ${name}`}, `${name} ${shareOf(time, profile.nanoseconds)}`)),
            profile.frames.some((frame) => frame.is_package) ? make("span", {class: "tag package"}, "in a package") : null),
        make("h2", {}, "Calls, compilation aside"),
        top ? make("p", {}, make("a", {href: "#profile"}, "The whole run"), " \u2192 ", linkTo(top.specialization, top.function), " ", placeOf(top), `, ${shareOf(top.total_nanoseconds)}`) : null,
        drawFlames(top),
        make("h2", {}, "Lines"), costliest(["Place", "Source"], profile.lines, (each) =>
            [placeOf(each), make("code", {}, report.sources[each.source].lines[each.line - 1] ?? "")]),
        make("h2", {}, "Specializations"), costliest(["Place", "Signature"], profile.specializations, (each) =>
            [placeOf(each), linkTo(each.specialization, each.function)])];
}

/** @returns {Child} */
function showFindings() {
    /** @param {Item[]} list @returns {Child} */
    const cards = (list) => paged(make("div", {}), list.filter((each) => matches(each.kind, each.function, each.message)), (each) =>
        make("div", {class: "card"},
            make("p", {}, make("b", {}, each.kind), " in ", linkTo(each.specialization, each.function), " at ", placeOf(each), `, heat ${each.heat}`,
                each.nanoseconds ? make("b", {}, `, ${shareOf(each.nanoseconds)}`) : null, each.bytes ? make("b", {}, `, ${sizeOf(each.bytes)}`) : null),
            each.source === null ? null : make("pre", {}, report.sources[each.source].lines[each.line - 1] ?? ""),
            make("p", {}, each.message), make("p", {class: "note"}, each.advice)));
    /** @param {string} label @param {Item[]} list @returns {Child} */
    const folded = (label, list) => list.length ? make("details", {}, make("summary", {}, `${list.length} ${label}`), cards(list)) : null;
    /** @param {Item[]} list @returns {Child} */
    const ranked = (list) => [cards(list.filter((each) => !each.is_negligible)), folded("that cost next to nothing", list.filter((each) => each.is_negligible))];
    const pairs = report.ambiguities.filter((pair) => matches(...pair.methods.map((method) => method.signature)));
    return [make("h2", {}, "Findings, costliest first"), ranked(report.findings), folded("silenced by a comment", report.silenced),
        make("h2", {}, "Hints"), ranked(report.hints),
        make("h2", {}, "Ambiguities"), paged(table(["Method", "Method", "Settled by"]), pairs, (pair) =>
            row([...pair.methods.map((method) => [make("code", {}, method.signature), " ", placeOf(method)]), make("code", {}, pair.settled_by.join(", "))]))];
}

/** @param {number} source @returns {Map<number, Map<string, Element>>} The distinct tags of each line. */
function tagsOf(source) {
    const lines = new Map();
    for (const each of report.specializations.filter((each) => each.source === source)) {
        /** @param {number} line @param {string} text @param {boolean} isBad */
        const add = (line, text, isBad) => {
            const tags = lines.get(line) ?? lines.set(line, new Map()).get(line);
            if (tags.size < TAGS_PER_LINE && !tags.has(text))
                tags.set(text, make("a", {class: isBad ? "tag bad" : "tag", href: `#code/${each.id}`, title: each.signature}, text));
        };
        for (const call of each.calls.filter((call) => call.form !== "folded" && (call.form !== "inlined" || call.callee !== "iterate")))
            add(call.line, `${call.callee}: ${call.form === "dynamic" && call.cache ? call.cache.state : call.form}`, call.form === "dynamic");
        for (const finding of report.findings.filter((finding) => finding.specialization === each.id && finding.kind !== "dynamic call"))
            add(finding.line, finding.kind, true);
        for (const variable of each.variables) add(variable.line, `${variable.name}::${variable.type}`, !variable.is_stable);
        for (const loop of each.loops.filter((loop) => loop.is_vectorized)) add(loop.line, "vectorized", false);
    }
    return lines;
}

/** @param {string} id @param {string} line @returns {Child} */
function showSource(id, line) {
    return report.sources.filter((source) => id === undefined || source.id === Number(id)).map((source) => {
        const tags = tagsOf(source.id);
        const costs = new Map(profile.lines.filter((each) => each.source === source.id).map((each) => [each.line, each]));
        const lines = source.lines.map((text, index) => ({text, number: index + 1})).filter((each) => matches(each.text));
        return [make("h2", {}, source.name), paged(table(costs.size ? COST_HEADS : []), lines, ({text, number}) =>
            make("tr", number === Number(line) ? {class: "chosen"} : {}, costs.size ? costCells(costs.get(number)) : null, make("td", {class: "number"}, number),
                make("td", {class: "code"}, text), make("td", {}, [...tags.get(number)?.values() ?? []])), (Number(line) || 0) + PAGE_SIZE)];
    });
}

/** @param {Item} each @returns {Child} */
function showSpecialization(each) {
    return [make("h2", {}, make("code", {}, `${each.signature} -> ${each.result}`)),
        make("p", {}, placeOf(each), `, worlds ${worldsOf(each)}. Called by: `,
            each.callers.length ? each.callers.map((id) => [linkTo(id, specializations.get(id)?.signature ?? ""), " "]) : "no compiled code"),
        paged(table(["Line", "Call", "Form", "Cache", "Hits", "Misses", "Seen"]), each.calls, (call) =>
            row([call.line, make("code", {}, call.signature), call.form, call.cache?.state ?? "", call.cache?.hits ?? "",
                call.cache?.misses ?? "", make("code", {}, call.cache?.seen.join(", ") ?? "")])),
        [["Typed IR", each.typed], ["LLVM", each.llvm], ["Assembly", each.asm]].map(([label, listing]) =>
            [make("h2", {}, label), make("pre", {}, listing ?? "It has no code of its own.")])];
}

/** @param {string} id @returns {Child} */
function showCode(id) {
    if (specializations.has(Number(id))) return showSpecialization(specializations.get(Number(id)));
    return paged(table(["Specialization", "Result", "Defined at", "Worlds", "Compiled in", "Bytes"]),
        report.specializations.filter((each) => matches(each.signature, each.result)), (each) =>
            row([linkTo(each.id, each.signature), make("code", {}, each.result), placeOf(each), worldsOf(each),
                `${(each.compile_nanoseconds / 1e6).toFixed(1)} ms`, each.code_size]));
}

/** Each method stands below those that precede it. @param {Item[]} methods @returns {Element} */
function drawOrder(methods) {
    const depths = new Map(methods.map((method) => [method.id, 0]));
    // The order may have cycles, so depths are bounded rather than settled.
    for (let round = 0; round < methods.length; round++)
        for (const method of methods)
            for (const later of method.precedes.filter((id) => depths.has(id)))
                depths.set(later, Math.min(methods.length, Math.max(depths.get(later), depths.get(method.id) + 1)));
    const ends = [], boxes = new Map();
    for (const method of methods) {
        const depth = depths.get(method.id), x = ends[depth] ?? 1, width = 16 + 7.6 * method.signature.length;
        boxes.set(method.id, {x, y: 1 + 52 * depth, width});
        ends[depth] = x + width + 14;
    }
    return make("svg", {width: Math.max(...ends.flat()), height: 52 * ends.length - 24}, methods.map((method) => {
        const {x, y, width} = boxes.get(method.id);
        const below = method.precedes.map((id) => boxes.get(id)).filter((box) => box?.y === y + 52);
        return [below.map((box) => make("path", {d: `M${x + width / 2} ${y + 24}L${box.x + box.width / 2} ${box.y}`})),
            make("rect", {x, y, width, height: 24, rx: 4}), make("text", {x: x + 8, y: y + 16}, method.signature)];
    }));
}

/** @returns {Child} */
function showMethods() {
    return [make("p", {class: "note"}, "A method stands above those that it is preferred to."),
        paged(make("div", {}), report.functions.filter((each) => matches(each.name)), (each) => {
            const live = each.methods.filter((method) => method.last_world === null);
            return make("div", {}, make("h2", {}, `${each.name} (${each.rule} rule)`),
                live.length > 1 && live.length <= DRAWN_METHODS ? make("div", {class: "drawing"}, drawOrder(live)) : null,
                paged(make("table", {}), each.methods, (method) => row([make("code", {}, method.signature), placeOf(method), `worlds ${worldsOf(method)}`])));
        })];
}

/** @param {Item} each @returns {Element} The worlds that it holds in, among those with invalidations. */
function drawLifetime(each) {
    const WIDTH = 500, scale = WIDTH / report.world, last = each.last_world ?? report.world;
    const marks = [...new Set(report.invalidations.map((event) => Math.round((event.world - 1) * scale)))];
    return make("svg", {width: WIDTH + 2, height: 14},
        make("rect", {x: 1 + (each.first_world - 1) * scale, y: 2, height: 10, width: Math.max(1, (last - each.first_world + 1) * scale), class: each.last_world === null ? "" : "ended"}),
        make("path", {class: "invalidation", d: marks.map((x) => `M${x + 1} 0v14`).join("")}));
}

/** @returns {Child} */
function showWorlds() {
    const events = report.invalidations.filter((event) => matches(event.cause.text, ...event.chains.flat().map((link) => link.signature)));
    return [make("h2", {}, "Invalidations"), paged(make("div", {}), events, (event) =>
            make("div", {class: "card"}, make("p", {}, make("b", {}, `World ${event.world}`), `: ${event.cause.text} `, placeOf(event.cause)),
                paged(make("div", {}), event.chains, (chain) => make("p", {}, chain.map((link) => [" \u2192 ", linkTo(link.specialization, link.signature)]))))),
        make("h2", {}, `Timeline of worlds 1 to ${report.world}`),
        paged(make("table", {}), report.specializations.filter((each) => matches(each.signature)), (each) =>
            row([drawLifetime(each), worldsOf(each), linkTo(each.id, each.signature)]))];
}

/** @type {Record<string, [string, (...parts: string[]) => Child]>} */
const views = {
    profile: ["Profile", showProfile],
    findings: [`Findings (${report.findings.length})`, showFindings],
    source: ["Source", showSource],
    code: [`Specializations (${report.specializations.length})`, showCode],
    methods: ["Methods", showMethods],
    worlds: ["Worlds", showWorlds],
};

function render() {
    const [wanted, ...parts] = location.hash.slice(1).split("/");
    const name = Object.hasOwn(views, wanted) ? wanted : report.profile ? "profile" : "findings";
    document.getElementById("tabs").replaceChildren(...Object.entries(views).map(([key, [label]]) =>
        make("a", {href: `#${key}`, class: key === name ? "current" : ""}, label)));
    document.getElementById("view").replaceChildren(make("div", {}, views[name][1](...parts)));
    document.querySelector(".chosen")?.scrollIntoView({block: "center"});
}

search.value = new URLSearchParams(location.search).get("search") ?? "";
search.addEventListener("input", render);
window.addEventListener("hashchange", render);
render();
