import { dirname, relative, resolve, sep } from 'node:path';

/** Within each folder, a subfolder may import only those before it, types included. */
const LAYERS = {
  '': ['engine', 'preload', 'main', 'renderer', 'e2e', 'bench'],
  engine: [
    'base',
    'policy',
    'run',
    'findings',
    'workload',
    'runtime',
    'simulate',
    'scenario',
    'evidence',
    'predict',
    'advise',
    'experiment',
    'survey',
    'present',
    'library',
  ],
  'engine/predict': ['settle', 'fit'],
  'engine/present': ['charts', 'profile'],
  'engine/runtime': ['heap', 'pacer', 'scheduler', 'collector'],
  main: ['system', 'store', 'report', 'go', 'remote', 'lab', 'web', 'cli', 'desktop'],
  renderer: [
    'styles',
    'carrier',
    'shell',
    'widgets',
    'charts',
    'lab',
    'microscope',
    'compare',
    'tune',
    'profile',
    'history',
    'survey',
    'session',
    'app',
  ],
};

/** Why one file may not import another, or null if it may. Both are paths from the root, without an extension. */
function layerFault(from, to) {
  const [source, target] = [from.split('/'), to.split('/')];
  const depth = source.findIndex((part, index) => part !== target[index]);
  if (depth < 0 || depth === source.length - 1) return null;
  const [parent, own, other] = [source.slice(0, depth).join('/'), source[depth], target[depth]];
  const order = LAYERS[parent] ?? [];
  // A folder's own files are shared by its subfolders. A last part that names a layer is that layer's index.
  if (depth === target.length - 1 && !order.includes(other)) return null;
  if (order.includes(other) && order.indexOf(other) < order.indexOf(own)) return null;
  return order.includes(own) && order.includes(other)
    ? `${own}/ comes before ${other}/, so it may not import from it.`
    : `${own}/ and ${other}/ have no order between them; give them one in eslint.layers.mjs.`;
}

export const layersRule = {
  create(context) {
    const fromRoot = (path) =>
      relative(import.meta.dirname, path)
        .split(sep)
        .join('/');
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const target = resolve(dirname(context.filename), source.value);
      const message = layerFault(fromRoot(context.filename), fromRoot(target));
      if (message) context.report({ node: source, message });
    };
    return {
      'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType':
        check,
    };
  },
};
