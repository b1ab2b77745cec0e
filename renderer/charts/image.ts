import { fileNameFor } from '../../engine/base/format';
import type { ChartSpec } from '../../engine/present/charts/spec';
import { chartSvg } from '../../engine/present/charts/svg';
import type { NamedBytes } from '../../preload/api';
import { textFile } from '../carrier/files';

const SIZE = { width: 960, height: 360 };
const PNG_SCALE = 2;

export function svgFile(spec: ChartSpec): NamedBytes {
  return textFile(fileNameFor(spec.title.toLowerCase(), 'svg'), chartSvg(spec, SIZE).text);
}

export async function pngFile(spec: ChartSpec): Promise<NamedBytes> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(chartSvg(spec, SIZE).text)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await canvas.convertToBlob({ type: 'image/png' });
  return {
    name: fileNameFor(spec.title.toLowerCase(), 'png'),
    bytes: new Uint8Array(await png.arrayBuffer()),
  };
}
