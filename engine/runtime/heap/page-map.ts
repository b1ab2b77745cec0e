import { grown } from './arrays';

/** Runs up to this length have their own search hint. Every small size class fits. */
const HINTED_PAGES = 16;

function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** The bits of `word` that fall in pages [from, to). */
function maskOf(word: number, from: number, to: number): number {
  const low = Math.max(0, from - word * 32);
  const high = Math.min(32, to - word * 32);
  return (-1 >>> (32 - (high - low))) << low;
}

/** mpagealloc.go, find: the heap's address space, a bit a page. Like Go's, it hands out the lowest run that fits. */
export class PageMap {
  usedPages = 0;
  /** Pages with memory behind them: the used ones, and free ones not yet given back. */
  backedPages = 0;
  private used = new Int32Array(256);
  private backed = new Int32Array(256);
  /** By length: no free run so long starts below this page. */
  private readonly hints = new Int32Array(HINTED_PAGES + 1);
  private topWord = 0;

  allocate(pages: number): number {
    const hint = Math.min(pages, HINTED_PAGES);
    const first = this.findRun(this.hints[hint], pages);
    const end = first + pages;
    if (pages === hint) this.hints[hint] = end;
    const lastWord = (end - 1) >> 5;
    if (lastWord >= this.used.length) {
      this.used = grown(this.used, lastWord * 2);
      this.backed = grown(this.backed, lastWord * 2);
    }
    for (let word = first >> 5; word <= lastWord; word++) {
      const mask = maskOf(word, first, end);
      this.backedPages += countBits(mask & ~this.backed[word]);
      this.backed[word] |= mask;
      this.used[word] |= mask;
    }
    this.usedPages += pages;
    this.topWord = Math.max(this.topWord, lastWord);
    return first;
  }

  free(first: number, pages: number): void {
    const end = first + pages;
    for (let word = first >> 5; word <= (end - 1) >> 5; word++) this.used[word] &= ~maskOf(word, first, end);
    this.usedPages -= pages;
    for (let length = 1; length <= HINTED_PAGES; length++) {
      this.hints[length] = Math.min(this.hints[length], Math.max(0, first - length + 1));
    }
  }

  /** Gives free pages back, the highest first, since those are the last to be wanted again. */
  release(pages: number): void {
    const target = Math.max(this.usedPages, this.backedPages - pages);
    for (let word = this.topWord; word >= 0 && this.backedPages > target; word--) {
      let spare = this.backed[word] & ~this.used[word];
      while (spare !== 0 && this.backedPages > target) {
        const highest = 1 << (31 - Math.clz32(spare));
        spare ^= highest;
        this.backed[word] ^= highest;
        this.backedPages--;
      }
    }
  }

  private findRun(from: number, pages: number): number {
    for (;;) {
      const start = this.nextPage(from, -1, Infinity);
      from = this.nextPage(start, 0, start + pages);
      if (from >= start + pages) return start;
    }
  }

  /** The first page from `from` that is used (`flip` 0) or free (`flip` -1), looking no further than `limit`. */
  private nextPage(from: number, flip: number, limit: number): number {
    let mask = -1 << (from & 31);
    for (let word = from >> 5; word * 32 < limit; word++, mask = -1) {
      const bits = ((word < this.used.length ? this.used[word] : 0) ^ flip) & mask;
      if (bits !== 0) return word * 32 + lowestBit(bits);
    }
    return limit;
  }
}
