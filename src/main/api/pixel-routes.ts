/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import { readImage } from '../../core/analysis/store.ts';
import type { PixelAddress } from '../../core/study/images.ts';
import { transposeThumbnail } from '../../core/study/thumbnail.ts';
import { pixelsIn, readThumbnail } from '../store/pixels.ts';
import { readResult } from '../store/results.ts';
import { readScan } from '../store/scans.ts';
import { readStudy } from '../store/studies.ts';
import type { ApiContext } from './context.ts';
import { bytesResponse, frameAddress, parsed, resultAddress, scanAddress, studyAddress } from './messages.ts';

/** Pixels as raw float32, with the shape that they were sent in, so that the window can tell if it is out of date. */
export function pixelRoutes({ db }: ApiContext) {
  const send = (address: PixelAddress): Response => {
    const results = 'result' in address ? [readResult(db, address.result)] : [];
    const scans = [readScan(db, 'scan' in address ? address.scan : results[0].scan)];
    const { data, shape } = readImage(pixelsIn(db), { scans, results }, address);
    return bytesResponse(data, { 'X-Shape': shape.join(',') });
  };
  return new Hono()
    .get('/thumbnail/:study', parsed('param', studyAddress), (c) => {
      const [first] = readStudy(db, c.req.valid('param').study).scans;
      const levels = readThumbnail(db, first);
      return bytesResponse(first.geometry.transposed ? transposeThumbnail(levels) : levels);
    })
    .get('/frame/:scan/:frame', parsed('param', frameAddress), (c) => send({ kind: 'frame', ...c.req.valid('param') }))
    .get('/truth/:scan', parsed('param', scanAddress), (c) => send({ kind: 'truth', ...c.req.valid('param') }))
    .get('/result/:result', parsed('param', resultAddress), (c) => send({ kind: 'result', ...c.req.valid('param') }))
    .get('/residual/:result', parsed('param', resultAddress), (c) =>
      send({ kind: 'residual', ...c.req.valid('param') }),
    );
}
