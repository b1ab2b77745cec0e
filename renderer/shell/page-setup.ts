// What the page's content security policy asks of libraries. It must run before any of them loads.
import { config } from 'zod';
import { paletteVariables } from '../../engine/present/charts/palette';

export const STYLE_NONCE = document.querySelector<HTMLElement>('meta[name=style-nonce]')?.nonce ?? '';

// Zod would otherwise try to compile its checks with `new Function`.
config({ jitless: true });
// Radix's scroll lock looks for the nonce under this name.
Object.assign(globalThis, { __webpack_nonce__: STYLE_NONCE });

const palette = new CSSStyleSheet();
palette.replaceSync(`:root{${paletteVariables('light')}}:root[data-theme=dark]{${paletteVariables('dark')}}`);
document.adoptedStyleSheets = [palette];
