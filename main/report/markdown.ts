import type { TextTable } from '../../engine/present/tables';
import { type Block, bylineOf, FOLD_FROM_LINES, type ReportDocument } from './document';

/** Text that stays text: no tags, links, emphasis, mentions, table cells or new blocks. */
function plain(text: string): string {
  return text
    .replace(/\s*[\r\n]+\s*/g, ' ')
    .trim()
    .replace(/[\\`*_[\]|~#$!]/g, '\\$&')
    .replace(/[&<>@]/g, (character) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[character] ?? '&#64;')
    .replace(
      /^([-+=])|^(\d+)([.)]\s)/,
      (_, bullet: string = '', digits: string = '', dot: string = '') => `${digits}\\${bullet}${dot}`,
    );
}

function table({ columns, rows }: TextTable): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const rule = columns.map(({ isText }) => (isText ? '---' : '---:'));
  return [
    line(columns.map(({ label }) => plain(label))),
    line(rule),
    ...rows.map((row) => line(columns.map((_, index) => plain(row[index] ?? '')))),
  ].join('\n');
}

function code({ language, text, unfolded }: Extract<Block, { type: 'code' }>): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, ticks) => Math.max(most, ticks.length), 2);
  const fence = '`'.repeat(longest + 1);
  const block = `${fence}${language}\n${text.trimEnd()}\n${fence}`;
  const lines = text.split('\n').length;
  return unfolded || lines < FOLD_FROM_LINES
    ? block
    : `<details><summary>${lines} lines</summary>\n\n${block}\n\n</details>`;
}

function paragraphs(block: Block): string[] {
  switch (block.type) {
    case 'text':
      return [plain(block.text)];
    case 'list':
      return [block.items.map((item) => `- ${plain(item)}`).join('\n')];
    case 'table':
      return [table(block.table)];
    case 'code':
      return [...(block.title ? [`${plain(block.title)}:`] : []), code(block)];
    case 'chart':
    case 'drawing':
      // A pull request cannot show an inline image.
      return [];
    case 'findings':
      return [
        block.findings
          .map(
            (each) =>
              `- **${plain(each.message)}** (${each.severity}) ${plain(each.evidence)} Try: ${plain(each.advice)}`,
          )
          .join('\n'),
      ];
  }
}

export function markdownReport(document: ReportDocument, footer: string): string {
  const { title, verdict, sections } = document;
  const body = sections.flatMap(({ heading, blocks }) => [`## ${heading}`, ...blocks.flatMap(paragraphs)]);
  return `${[`# ${plain(title)}`, ...verdict.map((sentence) => `**${plain(sentence)}**`), plain(bylineOf(document)), ...body, plain(footer)].join('\n\n')}\n`;
}
