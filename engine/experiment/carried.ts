// The design that an HTML report carries, so that the report itself can be run again.
import { InputError } from '../base/errors';
import type { Design } from '../run/experiment';
import { readDesign } from '../run/stored';
import { FORMAT_VERSION, isJson } from '../run/upgrade';

export const CARRIER_NAME = 'gclab-experiment';

/** Nothing in it is special in HTML, so a browser that saves the page again leaves it as it is. */
export function carriedText(design: Design): string {
  return encodeURIComponent(JSON.stringify({ gclabExport: FORMAT_VERSION, design })).replaceAll("'", '%27');
}

function designIn(json: () => string): Design {
  let item: unknown;
  try {
    item = JSON.parse(json());
  } catch {
    throw new InputError('it is cut short or damaged');
  }
  if (!isJson(item) || !isJson(item.design)) throw new InputError('it holds no experiment');
  const design = readDesign({ design: item.design }, Number(item.gclabExport ?? FORMAT_VERSION));
  // The history may have renamed it since it was designed.
  return { ...design, ...(typeof item.name === 'string' && { name: item.name.slice(0, 500) }) };
}

export function designOfReport(html: string): Design {
  const carried = new RegExp(`<meta name="${CARRIER_NAME}" content="([^"]*)`).exec(html)?.[1];
  if (carried === undefined)
    throw new InputError('this report is not of an experiment; it ends with the command that repeats it');
  return designIn(() => decodeURIComponent(carried));
}

export function designOfExport(json: string): Design {
  return designIn(() => json);
}
