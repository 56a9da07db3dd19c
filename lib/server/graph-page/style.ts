import { Markup } from '../markup.js';

export const STYLE: Markup = new Markup(`
:root {
  color-scheme: light dark;
  --page: #f5f6f4; --card: #fff; --text: #1c211d; --soft: #5d675f; --rule: #dde1dc; --edge: #8d978f;
  --green: #1d7440; --tint: #e9f6ed; --blue: #1a5fc4; --amber: #8f5a00; --red: #bb2d32;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #131614; --card: #1c201d; --text: #e6eae6; --soft: #9ba69d; --rule: #323833; --edge: #6b766d;
    --green: #62cf8a; --tint: #1a2c20; --blue: #84b6ff; --amber: #e8b45a; --red: #ff8d91;
  }
}
* { box-sizing: border-box; }
body {
  display: grid; grid-template: "header header" auto "graph panel" minmax(0, 1fr) "key panel" auto / clamp(22rem, 40%, 32rem) minmax(0, 1fr);
  height: 100vh; margin: 0; background: var(--page); color: var(--text); font: 14px/1.5 system-ui, sans-serif;
}
a { color: var(--blue); text-decoration: none; }
a:hover { text-decoration: underline; }
code { font: 13px/1.6 ui-monospace, Menlo, Consolas, monospace; }
header { grid-area: header; display: flex; flex-wrap: wrap; align-items: center; gap: 8px 24px; padding: 12px 24px;
  border-bottom: 1px solid var(--rule); background: var(--card); }
h1 { margin: 0; font-size: 17px; }
h1 a { color: var(--green); }
header p { flex: 1 1 auto; margin: 0; color: var(--soft); }
header b { color: var(--text); font-weight: 600; }
input { width: 16rem; padding: 5px 10px; border: 1px solid var(--rule); border-radius: 6px; background: var(--page); color: inherit; font: inherit; }

nav { grid-area: graph; padding: 20px; scroll-padding: 30vh; overflow: auto; }
.drawing { position: relative; display: grid; grid-template-columns: minmax(0, 1fr); }
.drawing svg { position: absolute; top: 0; left: 0; width: 100%; height: 100%; }
.edge { fill: none; stroke: var(--edge); stroke-width: 1.5; }
.edge.use { stroke-dasharray: 4 4; }
.edge.selected { stroke: var(--blue); stroke-width: 2; }
marker { fill: var(--edge); fill: context-stroke; }
.node { position: relative; display: flex; align-items: center; justify-content: space-between; gap: 0 8px;
  padding: 0 12px; overflow: hidden; border: 1px solid var(--rule); border-radius: 8px; background: var(--card); color: inherit;
  line-height: 1.35; white-space: nowrap; }
.node:hover { border-color: var(--blue); text-decoration: none; }
.node b { overflow: hidden; font-weight: 600; text-overflow: ellipsis; }
.node span { color: var(--soft); font-size: 12px; font-variant-numeric: tabular-nums; }
.node.source { border-radius: 14px; }
.node.ran { border-color: var(--green); background: var(--tint); }
.node.closed, .key.closed::before { box-shadow: 3px 3px 0 -1px var(--card), 3px 3px 0 var(--edge); }
.node.part { border-style: dashed; border-color: var(--blue); }
.node.ran span { color: var(--green); font-weight: 600; }
.node.ran:not(.source)::after { content: ""; position: absolute; bottom: 0; left: 0; width: calc(var(--share) * 100%); height: 3px; background: var(--green); }
.node[aria-current="true"], .node:focus-visible { outline: 2px solid var(--blue); outline-offset: 2px; }

footer { grid-area: key; display: flex; flex-wrap: wrap; justify-content: center; gap: 4px 16px; padding: 10px;
  border-top: 1px solid var(--rule); color: var(--soft); font-size: 12px; }
.key::before { content: ""; display: inline-block; width: 20px; height: 12px; margin-right: 6px; border: 1px solid var(--rule);
  border-radius: 3px; background: var(--card); vertical-align: middle; }
.key.ran::before { border-color: var(--green); background: var(--tint); }
.key.part::before { border: 1px dashed var(--blue); }
.key.source::before { border-radius: 6px; border-color: var(--edge); }
.key.line::before { height: 0; border: 0; border-top: 2px solid var(--edge); border-radius: 0; background: none; }
.key.use::before { border-top-style: dashed; }

main { grid-area: panel; padding: 20px 24px; overflow: auto; border-left: 1px solid var(--rule); background: var(--card); overflow-wrap: anywhere; }
h2 { margin: 0 0 10px; font-size: 19px; }
.compared { margin-top: 28px; font-size: 16px; }
h3 { margin: 22px 0 6px; font-size: 14px; }
h3 span { margin-left: 4px; color: var(--soft); font-weight: 400; }
.added h3 { color: var(--green); }
.changed h3 { color: var(--amber); }
.removed h3 { color: var(--red); }
main p, dt, small { color: var(--soft); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 4px 16px; margin: 0; }
dd { margin: 0; }
ul { margin: 0; padding: 0; list-style: none; }
li, summary { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 0 16px; }
li { padding: 5px 0; border-top: 1px solid var(--rule); }
details { width: 100%; }
details ul { margin: 5px 0 0 16px; }
summary { cursor: pointer; }
summary small::after { content: " ▸"; }
[open] > summary small::after { content: " ▾"; }
main [aria-current="true"] { color: inherit; font-weight: 700; }
small { font-size: 12px; }

@media (width > 800px) { .node[aria-current="true"] { scroll-initial-target: nearest; } }
@media (max-width: 800px) {
  body { grid-template: "header" auto "panel" auto "graph" 1fr "key" auto / minmax(0, 1fr); height: auto; min-height: 100vh; }
  main { border-bottom: 1px solid var(--rule); border-left: 0; }
  header, main, nav { padding-inline: 16px; }
}
`);
