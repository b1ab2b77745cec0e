const MIN_REST_MS = 120;
const REST_PER_DRAWING_MS = 4;

/** Skips redraws so that drawing takes at most a fifth of the time, and the window still answers a click. */
export function pacedRedraw(): (draw: () => void) => void {
  let due = 0;
  return (draw) => {
    const start = performance.now();
    if (start < due) return;
    due = Infinity;
    draw();
    // React renders, and the browser paints, only after this returns.
    requestAnimationFrame(() =>
      setTimeout(() => {
        const end = performance.now();
        due = end + Math.max(MIN_REST_MS, REST_PER_DRAWING_MS * (end - start));
      }),
    );
  };
}
