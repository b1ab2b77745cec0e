import { graphlib, layout } from '@dagrejs/dagre';
import type { Edge } from '../../engine/scenario/frame';
import type { Node, Scenario } from '../../engine/scenario/model';

export interface Spot {
  x: number;
  y: number;
}

/** By its centre. */
export type Box = Spot & { width: number; height: number };

export interface GraphLayout {
  width: number;
  height: number;
  regions: (Box & { key: string })[];
  nodes: Map<number, Box>;
  routes: Map<string, Spot[]>;
}

const NODE_HEIGHT = 36;
const CHARACTER_WIDTH = 8;
/** Room for a region's title, which dagre does not know of. */
export const TITLE_HEIGHT = 14;
const MIN_ROOT_WIDTH = 96;

export function edgeKey({ from, field, to }: Edge): string {
  return `${from}.${field}>${to}`;
}

function regionKey({ region, owner }: Node): string {
  return region === 'stack' ? `stack ${owner}` : region;
}

/** Places every node, and routes every edge that any frame has, so that nothing moves between steps. */
export function layOut({ nodes, goroutines }: Scenario, edges: Edge[]): GraphLayout {
  const graph = new graphlib.Graph({ compound: true, multigraph: true });
  graph.setGraph({
    rankdir: 'LR',
    nodesep: 22,
    edgesep: 22,
    ranksep: 44,
    marginx: 8,
    marginy: 8 + TITLE_HEIGHT,
  });
  const present = nodes.slice(1);
  const stacks = goroutines.map((_, owner) => `stack ${owner}`);
  const regions = [...new Set([...present.map(regionKey), ...stacks])];
  for (const key of regions) graph.setNode(key, {});
  // A stack with no variables is still scanned, so it is still drawn.
  for (const key of stacks.filter((stack) => !present.some((node) => regionKey(node) === stack))) {
    graph.setNode(`empty ${key}`, { width: MIN_ROOT_WIDTH, height: 1 });
    graph.setParent(`empty ${key}`, key);
  }
  for (const node of present) {
    const width = Math.max(
      node.region === 'heap' ? NODE_HEIGHT : MIN_ROOT_WIDTH,
      node.name.length * CHARACTER_WIDTH + 20,
    );
    graph.setNode(String(node.id), { width, height: NODE_HEIGHT });
    graph.setParent(String(node.id), regionKey(node));
  }
  const distinct = new Map(edges.map((edge) => [edgeKey(edge), edge]));
  for (const [key, { from, to }] of distinct)
    graph.setEdge(String(from), String(to), { minlen: nodes[from].region === nodes[to].region ? 1 : 2 }, key);
  // Unseen edges keep the heap to the right of the roots, even where nothing points to it.
  const root = present.find(({ region }) => region !== 'heap');
  for (const { id, region } of present) {
    const isPointedTo = edges.some(({ from, to }) => to === id && from !== id);
    if (root && region === 'heap' && !isPointedTo)
      graph.setEdge(String(root.id), String(id), { minlen: 2, weight: 0 }, 'rank');
  }
  layout(graph);

  const boxOf = (key: string): Box => graph.node(key) as Box;
  const routeOf = ({ from, to }: Edge, key: string): Spot[] =>
    (graph.edge(String(from), String(to), key) as { points: Spot[] }).points;
  const { width = 0, height = 0 } = graph.graph() as Partial<Box>;
  return {
    width,
    height,
    regions: regions.map((key) => ({ ...boxOf(key), key })),
    nodes: new Map(present.map(({ id }) => [id, boxOf(String(id))])),
    routes: new Map([...distinct].map(([key, edge]) => [key, routeOf(edge, key)])),
  };
}

/** A smooth path that starts and ends on the route, and is drawn toward its other points. */
export function curveThrough(route: Spot[]): string {
  const last = route.length - 1;
  const bends = route.slice(1, -1).map(({ x, y }, index) => {
    const next = route[index + 2];
    return `Q${x} ${y} ${index + 2 === last ? `${next.x} ${next.y}` : `${(x + next.x) / 2} ${(y + next.y) / 2}`}`;
  });
  return `M${route[0].x} ${route[0].y}${bends.join('') || `L${route[last].x} ${route[last].y}`}`;
}
