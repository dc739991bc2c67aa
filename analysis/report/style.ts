import { html } from "./html.js";

/** The methods' colours stay apart under the common kinds of colour blindness. */
export const STYLE = html`
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --ink: #1b2330; --soft: #5a6575; --line: #e3e7ec;
  --right: #1b5fb4; --wrong: #c8461b; --notice: #fff5dc;
  --blend: #1b6fd0; --paper: #d99000; --bayes: #009e73; --logistic: #c0569f; --svm: #55606f;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #11151b; --card: #1a2029; --ink: #e7ebf0; --soft: #9ba7b6; --line: #2c3542;
    --right: #2f78d6; --wrong: #d4552a; --notice: #382f17;
    --blend: #5aa5ff; --paper: #f0b53c; --bayes: #35c79d; --logistic: #e387c6; --svm: #b4bfcd;
  }
}
.blend { --colour: var(--blend) }
.paper { --colour: var(--paper) }
.bayes { --colour: var(--bayes) }
.logistic { --colour: var(--logistic) }
.svm { --colour: var(--svm) }
.right { --colour: var(--right) }
.wrong { --colour: var(--wrong) }

* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif }
main { max-width: 1240px; margin: auto; padding: 36px min(3vw, 24px) }
h1 { margin: 0; font-size: 28px; line-height: 1.25; overflow-wrap: anywhere }
h2 { margin: 0; font-size: 18px }
code { font: 0.9em ui-monospace, monospace }
small, .lead, figcaption, dt { color: var(--soft) }
.lead { margin: 4px 0 16px; max-width: 100ch; overflow-wrap: anywhere }
.brand { margin: 0; color: var(--blend); font-weight: 700; letter-spacing: 0.04em }
.warning { margin: 8px 0 0; padding: 8px 14px; background: var(--notice); border-radius: 8px }
section, .headlines li { background: var(--card); border: 1px solid var(--line); border-radius: 12px }
section { margin-top: 20px; padding: 20px min(4vw, 24px) }
.headlines { display: flex; flex-wrap: wrap; gap: 12px; margin: 0 0 12px; padding: 0 }
.headlines li { flex: 1 1 150px; padding: 12px 18px; list-style: none; color: var(--soft) }
.headlines b { display: block; font-size: 26px; color: var(--ink) }
.pair { display: flex; flex-wrap: wrap; gap: 0 20px }
.pair > * { flex: 1 1 440px; min-width: 0 }
section .pair { gap: 20px 32px; align-items: start }
dl { display: grid; grid-template-columns: auto 1fr; gap: 4px 20px; margin: 0 }
dd { margin: 0 }

.scroll { overflow: auto; max-height: 760px }
table { width: 100%; border-spacing: 0; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 6px 8px; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap }
th:first-child { text-align: left; white-space: normal }
tbody th { font-weight: 400 }
tbody th > bdi { display: block; width: max-content; max-width: min(44ch, 45vw); overflow-wrap: anywhere }
thead th { position: sticky; top: 0; background: var(--card); color: var(--soft); font-weight: 600 }
tbody tr:hover { background: var(--page) }
td small { display: inline-block; min-width: 4.5ch }
.best { font-weight: 700 }
.bar {
  --tint: color-mix(in srgb, var(--colour) 24%, transparent);
  background: linear-gradient(to right, var(--tint) var(--share), transparent 0) content-box;
}
#methods .bar { width: 28% }
#fields .bar, #labels .bar { width: 13%; min-width: 92px }
.panel .bar { width: 17%; min-width: 84px }
.method, .key { white-space: nowrap }
.method::before, .key::before {
  content: ""; display: inline-block; width: 9px; height: 9px; margin-right: 6px;
  border-radius: 50%; background: var(--colour);
}

figure { margin: 0 }
figcaption { margin-top: 6px; font-size: 13px; text-align: center }
figcaption span { display: inline-block; margin: 0 8px }
svg { display: block; margin: auto }
svg text { fill: var(--soft) }
svg .axis { fill: var(--ink); font-size: 12px }
.chart { max-width: 640px; font-size: 11px }
.grid { stroke: var(--line) }
.ideal { stroke: var(--soft); stroke-dasharray: 4 4 }
.series polyline { fill: none; stroke: var(--colour); stroke-width: 2; stroke-linejoin: round }
.series circle { fill: var(--colour) }
.chart:has(.series:hover) .series:not(:hover) { opacity: 0.2 }

.heat { margin: 20px 0 }
.heat .scroll { max-height: none }
.heat svg { max-width: 100% }
.heat text { dominant-baseline: central; fill: var(--ink) }
.heat rect { fill: var(--colour) }
.heat rect:hover { stroke: var(--ink) }
.ground { fill: var(--page) }
.heat .number { font-size: 11px; text-anchor: middle; pointer-events: none }
.heat .light { fill: #fff }

.tabs { position: relative; display: flex; flex-wrap: wrap; gap: 6px }
.tabs input { position: absolute; opacity: 0 }
.tabs label { padding: 5px 14px; border: 1px solid var(--line); border-radius: 99px; cursor: pointer }
.tabs :checked + label { background: var(--page); border-color: var(--soft) }
.tabs :focus-visible + label { outline: 2px solid var(--blend) }
.panel { display: none; order: 1; width: 100% }
.tabs :checked + label + .panel { display: block }
.printed { display: none }

@media print {
  * { print-color-adjust: exact }
  .scroll { max-height: none; overflow: visible }
  .heat svg { min-width: 0 !important }
  .panel, .printed { display: block }
  .tabs label { display: none }
  figure, tr { break-inside: avoid }
}
`;
