export const THEME = `
:root {
  color-scheme: light dark;
  --page: light-dark(#ffffff, #111218);
  --panel: light-dark(#f8f8fb, #171821);
  --hover: light-dark(#eeeef5, #20222e);
  --line: light-dark(#e2e2ec, #2a2c3a);
  --text: light-dark(#1b1c26, #e9eaf2);
  --dim: light-dark(#636678, #9a9db2);
  --accent: light-dark(#4f4fcf, #a5a6ff);
  --chosen: light-dark(#e8e8fd, #27284a);
  --good: light-dark(#0a7359, #4fd6ac);
  --warn: light-dark(#915500, #f7b955);
  --bad: light-dark(#c0263c, #ff8d99);
  --series-0: light-dark(#5b5bd6, #8586f5);
  --series-1: #12a594;
  --series-2: #f5a623;
  --series-3: #e0609e;
  --mono: ui-monospace, 'SF Mono', 'Cascadia Code', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
* { box-sizing: border-box; scrollbar-width: thin; }
[hidden] { display: none !important; }
body { margin: 0; background: var(--page); color: var(--text); font: 13px/1.5 system-ui, sans-serif; }
h1, h2, h3, p, ol, ul, pre { margin: 0; padding: 0; font-size: inherit; list-style: none; }
a { color: inherit; text-decoration: none; border-radius: 4px; }
b, strong, h1, h2, th { font-weight: 600; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
button, input, select {
  font: inherit; color: inherit; background: var(--page);
  border: 1px solid var(--line); border-radius: 7px; padding: 5px 10px;
}
button { cursor: pointer; }
button.primary { background: var(--accent); border-color: transparent; color: var(--page); font-weight: 600; }
button.quiet { border: 0; padding: 3px 0; color: var(--accent); }
button[aria-disabled] { opacity: 0.6; cursor: progress; }

.dim { color: var(--dim); font-weight: 400; }
.grow { flex: 1; min-width: 0; display: flex; align-items: center; gap: 6px; }
.figure { font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap; }
.label, .path > * { overflow: hidden; text-overflow: ellipsis; white-space: pre; }
.path { display: flex; min-width: 0; }
.folder { color: var(--dim); font-weight: 400; }
.name { flex: none; max-width: 100%; }
.badge {
  --tone: var(--dim);
  flex: none; padding: 0 7px; border-radius: 9px; font-size: 11px; font-weight: 600; line-height: 18px;
  color: var(--tone); background: color-mix(in srgb, var(--tone) 13%, transparent);
}
.good { --tone: var(--good); }
.warn { --tone: var(--warn); }
.bad { --tone: var(--bad); }
.info { --tone: var(--accent); }
`
