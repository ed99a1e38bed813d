/* eslint-disable @typescript-eslint/explicit-function-return-type -- the typed client is inferred from the routes */
import { Hono } from 'hono';
import type { PixelAddress } from '../../core/study/sources.ts';
import { transposeThumbnail } from '../../core/study/thumbnail.ts';
import { readImage } from '../services/images.ts';
import { readThumbnail } from '../store/pixels.ts';
import { readStudy } from '../store/studies.ts';
import type { ApiContext } from './context.ts';
import { bytesResponse, frameAddress, parsed, resultAddress, scanAddress, studyAddress } from './messages.ts';

/** Pixels as raw float32, with the shape that they were sent in, so that the window can tell if it is out of date. */
export function pixelRoutes({ db }: ApiContext) {
  const send = (study: number, address: PixelAddress): Response => {
    const { data, shape } = readImage(db, study, address);
    return bytesResponse(data, { 'X-Shape': shape.join(',') });
  };
  return new Hono()
    .get('/:study/thumbnail', parsed('param', studyAddress), (c) => {
      const { id, scans } = readStudy(db, c.req.valid('param').study);
      const levels = readThumbnail(db, id, scans[0].number);
      return bytesResponse(scans[0].geometry.transposed ? transposeThumbnail(levels) : levels);
    })
    .get('/:study/frame/:scan/:frame', parsed('param', frameAddress), (c) => {
      const { study, scan, frame } = c.req.valid('param');
      return send(study, { kind: 'frame', scan, frame });
    })
    .get('/:study/truth/:scan', parsed('param', scanAddress), (c) => {
      const { study, scan } = c.req.valid('param');
      return send(study, { kind: 'truth', scan });
    })
    .get('/:study/result/:result', parsed('param', resultAddress), (c) => {
      const { study, result } = c.req.valid('param');
      return send(study, { kind: 'result', result });
    })
    .get('/:study/residual/:result', parsed('param', resultAddress), (c) => {
      const { study, result } = c.req.valid('param');
      return send(study, { kind: 'residual', result });
    });
}
