import { parseWorkload } from './parse';

export interface Preset {
  name: string;
  description: string;
  text: string;
}

// The bundler inlines these files, so the engine still reads nothing at run time.
const FILES = import.meta.glob<string>('../../examples/*.yaml', {
  query: '?raw',
  import: 'default',
  eager: true,
});

export function textsByName(files: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(Object.entries(files).map(([path, text]) => [path.replace(/^.*\/|\.yaml$/g, ''), text]));
}

export const PRESET_TEXTS = textsByName(FILES);

export function presets(): Preset[] {
  return [...PRESET_TEXTS].map(([name, text]) => ({
    name,
    text,
    description: parseWorkload(text).description ?? '',
  }));
}
