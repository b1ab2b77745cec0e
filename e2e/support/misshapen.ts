/**
 * Runs in the page. Lists the text that is cut off, or lies over other text. Text that ends in an ellipsis, or that
 * can be scrolled to downwards, is not cut off. With a dialog open, only the dialog counts.
 */
export function misshapenText(): string[] {
  const SLACK = 1.5;
  const faults = [];
  const lines = [];
  const root = document.querySelector('[role=dialog]') ?? document.body;
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    const [text, owner] = [node.textContent.trim(), node.parentElement];
    if (!text || !owner.checkVisibility({ visibilityProperty: true, opacityProperty: true })) continue;
    if (owner.closest('option, textarea, #recharts_measurement_span')) continue;
    if (owner.matches('.recharts-text tspan:not(:first-child)')) faults.push(`wrapped label: ${text}`);
    const range = document.createRange();
    range.selectNodeContents(node);
    for (const rect of range.getClientRects()) {
      let { left, right, top, bottom } = rect;
      let [mayCutAcross, mayCutBelow] = [false, false];
      for (let box = owner; box; box = box.parentElement) {
        const style = getComputedStyle(box);
        if (style.overflowX === 'visible' || style.display === 'inline') continue;
        const edge =
          box === document.body ? new DOMRect(0, 0, innerWidth, innerHeight) : box.getBoundingClientRect();
        mayCutAcross ||= style.textOverflow === 'ellipsis';
        mayCutBelow ||= style.overflowY === 'auto' || style.webkitLineClamp !== 'none';
        if (!mayCutAcross && (left < edge.left - SLACK || right > edge.right + SLACK))
          faults.push(`cut at the side: ${text}`);
        if (!mayCutBelow && (top < edge.top - SLACK || bottom > edge.bottom + SLACK))
          faults.push(`cut at the top or bottom: ${text}`);
        [left, right] = [Math.max(left, edge.left), Math.min(right, edge.right)];
        [top, bottom] = [Math.max(top, edge.top), Math.min(bottom, edge.bottom)];
      }
      // A line's box is taller than its letters.
      const margin = rect.height * 0.2;
      if (right > left && bottom > top)
        lines.push({ node, text, left, right, top: top + margin, bottom: bottom - margin });
    }
  }
  for (const [index, a] of lines.entries())
    for (const b of lines.slice(index + 1))
      if (
        a.node !== b.node &&
        Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK &&
        Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top)
      )
        faults.push(`overlap: ${a.text} | ${b.text}`);
  return [...new Set(faults)];
}
