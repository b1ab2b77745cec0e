import { goBytes } from '../../engine/base/format';
import {
  asSentence,
  GUESS_KEY,
  rangeFlag,
  remarksOn,
  SURVEY_COLUMNS,
  surveyScope,
  surveyVerdict,
} from '../../engine/present/survey-text';
import { tabulate } from '../../engine/present/tables';
import type { Survey } from '../../engine/run/survey';
import { reproduction, riskBlocks } from './blocks';
import { type Block, type ReportDocument, texts } from './document';
import { shellLine } from './reproduce';

const UNTRIED =
  'These settings were fitted to means and peaks, and have not been tried. Read a service in full with gclab query, and roll its settings out to one pod first.';

function commandOf({ url, selector, lastSeconds, by, maxMemoryBytes }: Survey): string {
  return shellLine([
    ...['gclab', 'survey', url, ...rangeFlag(lastSeconds)],
    ...(selector ? ['--selector', selector] : []),
    ...(by.length > 0 ? ['--by', by.join(',')] : []),
    ...(maxMemoryBytes ? ['--max-memory', goBytes(Math.round(maxMemoryBytes))] : []),
  ]);
}

export function surveyDocument(survey: Survey): ReportDocument {
  const { services, warnings, createdAt } = survey;
  const remarks = services.flatMap((row): Block[] => {
    const items = remarksOn(row);
    return items.length > 0 ? [...texts(`${row.name}: ${row.selector}`), { type: 'list', items }] : [];
  });
  return {
    title: 'Survey of Go services',
    date: createdAt,
    provenance: `From ${surveyScope(survey)}. RSS was measured, and so was GC CPU where it has no mark. Verdicts and savings come from a model.`,
    verdict: surveyVerdict(survey),
    sections: [
      {
        heading: 'Services',
        blocks: [{ type: 'table', table: tabulate(SURVEY_COLUMNS, services) }, ...texts(GUESS_KEY)],
      },
      { heading: 'Risks', blocks: riskBlocks([], [...warnings.map(asSentence), UNTRIED]) },
      { heading: 'Findings and guesses', blocks: remarks },
      reproduction([commandOf(survey)]),
    ],
  };
}
