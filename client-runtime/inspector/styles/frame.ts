export const FRAME = `
body { height: 100dvh; display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 1fr); }
header {
  display: flex; flex-wrap: wrap; align-items: center; gap: 4px 28px; padding: 9px 16px;
  border-bottom: 1px solid var(--line);
}
h1 { display: flex; align-items: center; gap: 8px; font-size: 15px; }
.project { color: var(--dim); font-weight: 400; }
.project::before { content: '/'; margin-right: 8px; opacity: 0.5; }
.logo { display: grid; grid-template: 10px 6px / 10px 6px; gap: 2px; }
.logo i { border-radius: 2px; background: var(--series-2); }
.logo i:nth-child(1) { grid-row: span 2; background: var(--series-0); }
.logo i:nth-child(2) { background: var(--series-1); }
header nav { display: flex; gap: 2px; }
header a { display: flex; align-items: center; gap: 7px; padding: 5px 11px; border-radius: 7px; color: var(--dim); font-weight: 500; }
header a:hover { background: var(--hover); }
header a[aria-current] { background: var(--chosen); color: var(--accent); }
kbd { padding: 0 4px; border: 1px solid color-mix(in srgb, currentColor 30%, transparent); border-radius: 4px; font: 10px/14px var(--mono); }
.status { margin-left: auto; display: flex; align-items: center; gap: 7px; color: var(--dim); }
.status::before { content: ''; width: 8px; height: 8px; border-radius: 50%; background: var(--dot, var(--series-0)); }
.status[data-state=live] { --dot: var(--series-1); }
.status[data-state=lost] { --dot: var(--bad); color: var(--bad); }

main > * { height: 100%; }
.split { display: grid; grid-template: minmax(0, 1fr) / clamp(300px, 35%, 480px) minmax(0, 1fr); }
.side { display: flex; flex-direction: column; min-height: 0; background: var(--panel); border-right: 1px solid var(--line); }
.toolbar { display: flex; align-items: center; gap: 8px; min-height: 50px; padding: 8px 14px; flex: none; }
.count { display: flex; justify-content: space-between; padding: 7px 16px; border-top: 1px solid var(--line); color: var(--dim); font-size: 12px; }
.list { flex: 1; overflow: auto; outline: 0; }
.rows { position: relative; }
.row { position: absolute; inset-inline: 6px; display: flex; align-items: center; gap: 10px; padding: 0 10px; border-radius: 7px; cursor: pointer; }
.row:hover { background: var(--hover); }
.row[aria-selected=true] { background: var(--chosen); }
.list:focus-visible .row[aria-selected=true], .list:focus-visible:not([aria-activedescendant]) {
  outline: 2px solid var(--accent); outline-offset: -2px; border-radius: 7px;
}
.kind { display: flex; width: 54px; flex: none; }
.row time { font-size: 11px; }

@media (max-width: 720px) {
  .split { grid-template: 40% minmax(0, 1fr) / minmax(0, 1fr); }
  .side { border-right: 0; border-bottom: 1px solid var(--line); }
  kbd { display: none; }
}
@media (forced-colors: active) {
  .row[aria-selected=true], header a[aria-current], button[aria-pressed=true] { outline: 1px solid; }
}
`
