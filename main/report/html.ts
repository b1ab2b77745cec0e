import { type Content, Markup, markup } from '../../engine/base/markup';
import { cssColour, paletteCss } from '../../engine/present/charts/palette';
import { chartSvg } from '../../engine/present/charts/svg';
import type { TextTable } from '../../engine/present/tables';
import { type Block, FOLD_FROM_LINES, type ReportDocument } from './document';
import STYLES from './report.css?raw';

const WIDTH = 900;
/** On paper, a table of up to this many rows is kept on one page. */
const MAX_UNBROKEN_ROWS = 25;

function table({ columns, rows }: TextTable): Markup {
  const align = (index: number): string => (columns[index].isText ? 'text' : 'number');
  const head = columns.map(({ label }, index) =>
    label ? markup`<th class="${align(index)}">${label}</th>` : markup`<td></td>`,
  );
  const body = rows.map(
    (row) => markup`<tr>${row.map((cell, index) => markup`<td class="${align(index)}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="scroll${rows.length <= MAX_UNBROKEN_ROWS ? ' short' : ''}"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>\n`;
}

function code(text: string, title?: string): Markup {
  const [lines, pre] = [text.split('\n').length, markup`<pre><code>${text}</code></pre>\n`];
  if (title) return markup`<figure><figcaption>${title}</figcaption>${pre}</figure>`;
  return lines < FOLD_FROM_LINES
    ? pre
    : markup`<details><summary>${String(lines)} lines<span class="on-paper">, which the HTML report has</span></summary>${pre}</details>\n`;
}

function content(block: Block): Content {
  switch (block.type) {
    case 'text':
      return markup`<p>${block.text}</p>\n`;
    case 'list':
      return markup`<ul>${block.items.map((item) => markup`<li>${item}</li>`)}</ul>\n`;
    case 'table':
      return table(block.table);
    case 'code':
      return code(block.text, block.title);
    case 'chart': {
      const svg = chartSvg(block.spec, {
        width: block.half ? WIDTH / 2 : WIDTH,
        height: block.height,
        paint: cssColour,
      });
      return markup`<figure class="${block.half ? 'half' : 'whole'}">${svg}</figure>`;
    }
    case 'drawing':
      return markup`<figure><figcaption>${block.title}</figcaption>${block.draw(WIDTH)}</figure>`;
    case 'findings':
      return block.findings.map(
        ({ severity, kind, message, evidence, advice }) =>
          markup`<div class="finding ${severity}"><strong>${message}</strong> <small>${severity}, ${kind}</small><br>${evidence}<br>Try: ${advice}</div>\n`,
      );
  }
}

/** One file that needs no script and no network. Its own policy forbids both. */
export function htmlReport({ title, provenance, verdict, sections }: ReportDocument, footer: string): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title} · GC Lab</title>
<style>${new Markup(paletteCss() + STYLES)}</style>
</head>
<body>
<main>
<h1>${title}</h1>
<p class="provenance">${provenance}</p>
<div class="verdict">${verdict.map((sentence) => markup`<p>${sentence}</p>`)}</div>
${sections.map(({ heading, blocks }) => markup`<h2>${heading}</h2>\n${blocks.map(content)}`)}
</main>
<footer>${footer}</footer>
</body>
</html>
`.text;
}
