import { getDocument, OPS } from 'pdfjs-dist/legacy/build/pdf.mjs';

/** A PDF as an independent reader sees it: each page's size, text and pictures, and the document's own fields. */
export async function readPdf(bytes, { withPictures = false } = {}) {
  const task = getDocument({ data: new Uint8Array(bytes), verbosity: 0, isOffscreenCanvasSupported: false });
  const document = await task.promise;
  const pages = [];
  for (let number = 1; number <= document.numPages; number++) {
    const page = await document.getPage(number);
    const items = (await page.getTextContent({ disableNormalization: true })).items.filter(({ str }) => str.trim());
    const text = items.map(({ str }) => str).join(' ');
    pages.push({ size: page.view.slice(2), items, text, pictures: withPictures ? await picturesOf(page) : [] });
  }
  const { info } = await document.getMetadata();
  const outline = await document.getOutline();
  await task.destroy();
  return {
    pages,
    info,
    outline,
    text: pages
      .map(({ text }) => text)
      .join(' ')
      .replace(/\s+/g, ' '),
  };
}

/** Each picture's size in points, and its colour at a share of its width and height. */
async function picturesOf(page) {
  const { fnArray, argsArray } = await page.getOperatorList();
  const pictures = [];
  for (const [index, operator] of fnArray.entries()) {
    if (operator !== OPS.paintImageXObject) continue;
    const [id] = argsArray[index];
    const { data, width, height } = await new Promise((resolve) =>
      (id.startsWith('g_') ? page.commonObjs : page.objs).get(id, resolve),
    );
    const [across, , , down] = argsArray[fnArray.lastIndexOf(OPS.transform, index)];
    const channels = data.length / (width * height);
    const colourAt = (x, y) => [
      ...data.subarray(channels * (Math.floor(y * height) * width + Math.floor(x * width))).subarray(0, 3),
    ];
    pictures.push({ width: across, height: Math.abs(down), isColourBar: height === 1, colourAt });
  }
  return pictures;
}
