import { getDocument, type PDFDocumentProxy, PDFWorker } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { messageOf } from '../../../core/errors.ts';
import { Notice } from '../../controls/layout.tsx';
import styles from './export.module.css';
import PdfWorker from './pdf-worker.ts?worker';

const worker = PDFWorker.create({ port: new PdfWorker() });

async function drawPage(pdf: PDFDocumentProxy, number: number, target: HTMLCanvasElement): Promise<void> {
  const page = await pdf.getPage(number);
  const viewport = page.getViewport({
    scale: (target.clientWidth * devicePixelRatio) / page.getViewport({ scale: 1 }).width,
  });
  // Drawn aside, so that the last version of the page stays until this one is ready.
  const canvas = document.createElement('canvas');
  const size = { width: Math.round(viewport.width), height: Math.round(viewport.height) };
  await page.render({ canvas: Object.assign(canvas, size), viewport }).promise;
  Object.assign(target, size).getContext('2d')?.drawImage(canvas, 0, 0);
  target.dataset.drawn = 'true';
}

/** A page is drawn once it is in view, so that a long report opens as fast as a short one. */
function Page({ pdf, number }: { pdf: PDFDocumentProxy; number: number }): ReactElement {
  const ref = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const canvas = ref.current as HTMLCanvasElement;
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      // It fails when a newer report takes this one's place.
      drawPage(pdf, number, canvas).catch(() => undefined);
    });
    observer.observe(canvas);
    return () => observer.disconnect();
  }, [pdf, number]);
  return (
    <canvas
      ref={ref}
      className={styles.page}
      width={21}
      height={30}
      role="img"
      aria-label={`Page ${number} of ${pdf.numPages}`}
    />
  );
}

export default function PdfPreview({ bytes }: { bytes: ArrayBuffer }): ReactElement {
  const [loaded, setLoaded] = useState<PDFDocumentProxy | string | null>(null);
  useEffect(() => {
    let isWanted = true;
    // Glyphs are drawn as outlines, since the content security policy lets no font in from memory.
    const task = getDocument({ data: bytes.slice(0), worker, disableFontFace: true, useWasm: false });
    void task.promise.catch(messageOf).then((outcome) => isWanted && setLoaded(outcome));
    return () => {
      isWanted = false;
      void task.destroy();
    };
  }, [bytes]);
  if (typeof loaded === 'string')
    return <Notice tone="warning">{`There is no preview (${loaded}). The report can still be saved.`}</Notice>;
  return (
    <>
      {loaded &&
        Array.from({ length: loaded.numPages }, (_, index) => <Page key={index} pdf={loaded} number={index + 1} />)}
    </>
  );
}
