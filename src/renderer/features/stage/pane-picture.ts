const TITLE_HEIGHT = 22;

async function imageOf(overlay: SVGSVGElement): Promise<HTMLImageElement> {
  const copy = overlay.cloneNode(true) as SVGSVGElement;
  for (const grip of copy.querySelectorAll('[data-handle]')) grip.remove();
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  await image.decode();
  return image;
}

/** The active pane as a PNG, as it is on the screen, under its title. */
export async function activePanePng(title: string): Promise<ArrayBuffer> {
  const pane = document.querySelector('[role=group][data-active=true]');
  const overlay = pane?.querySelector<SVGSVGElement>('[role=application] > svg');
  const pictures = [...(pane?.querySelectorAll('canvas') ?? [])];
  if (!overlay || pictures.length === 0) throw new Error('This pane is empty. Click one that shows an image.');
  const { width, height } = overlay.getBoundingClientRect();
  const scale = Math.max(2, devicePixelRatio);
  const canvas = new OffscreenCanvas(Math.round(scale * width), Math.round(scale * (height + TITLE_HEIGHT)));
  const context = canvas.getContext('2d', { alpha: false }) as OffscreenCanvasRenderingContext2D;
  context.scale(scale, scale);
  Object.assign(context, { fillStyle: '#fff', font: '600 12px system-ui, sans-serif', imageSmoothingEnabled: false });
  context.fillText(title, 6, 15, width - 12);
  context.translate(0, TITLE_HEIGHT);
  const split = Number(pane?.querySelector('[role=slider]')?.getAttribute('aria-valuenow') ?? 0) / 100;
  pictures.forEach((picture, index) => {
    const from = index === 0 ? 0 : split;
    const left = from * picture.width;
    const part = (1 - from) * picture.width;
    context.drawImage(picture, left, 0, part, picture.height, from * width, 0, (1 - from) * width, height);
    if (index > 0) context.fillRect(from * width - 0.5, 0, 1, height);
  });
  context.imageSmoothingEnabled = true;
  context.drawImage(await imageOf(overlay), 0, 0, width, height);
  return (await canvas.convertToBlob({ type: 'image/png' })).arrayBuffer();
}
