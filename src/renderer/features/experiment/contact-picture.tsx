import { type KeyboardEvent, type PointerEvent, type ReactElement, useEffect, useState } from 'react';
import { putAnnotation } from '../../../core/edits/marks.ts';
import { type Image, statisticsOf } from '../../../core/image/image.ts';
import { middleIndex } from '../../../core/image/place.ts';
import { extractPlane, planeGrid } from '../../../core/image/planes.ts';
import { middleOf, movedShape } from '../../../core/overlay/move-region.ts';
import type { Region } from '../../../core/study/annotations.ts';
import { extentOf } from '../../../core/figure/grid.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { SmallPicture } from '../../charts/small-picture.tsx';
import { attempt } from '../../controls/messages.ts';
import { edit } from '../../state/study/editing.ts';
import { loadImage, pixelKey } from '../../state/study/pixels.ts';
import { shown, useShown } from '../../state/study/study-store.ts';
import styles from './experiment.module.css';

const LONGEST_SIDE_PX = 230;
const ARROWS: Readonly<Record<string, readonly number[]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** A scan seen through its slices, on a square-root scale up to its own peak, so that a faint source shows. */
function overviewOf(image: Image): Image {
  const plane = extractPlane(image, { axis: 0, index: image.shape.length === 3 ? 'mip' : 0 });
  const { max } = statisticsOf(plane.data);
  return { ...plane, data: plane.data.map((value) => (value > 0 ? Math.sqrt(value / max) : 0)) };
}

function useOverview(scan: ScanRecord): Image | null {
  const { id } = scan;
  const frame = scan.origin.brightestFrame ?? 0;
  const key = useShown((_, study) => pixelKey(study, { kind: 'frame', scan: id, frame }));
  const [loaded, setLoaded] = useState<{ key: string; overview: Image } | null>(null);
  useEffect(() => {
    attempt(async () =>
      setLoaded({ key, overview: overviewOf(await loadImage(shown().study, { kind: 'frame', scan: id, frame })) }),
    );
  }, [key, id, frame]);
  return loaded?.key === key ? loaded.overview : null;
}

/** A mark's middle, as one index for each axis of its scan. */
function placeOf(scan: ScanRecord, region: Region): number[] {
  const { shape } = gridOfScan(scan);
  const { axis, index } = region.plane;
  if (shape.length === 2) return [...middleOf(region)];
  return middleOf(region).toSpliced(axis, 0, index === 'mip' ? middleIndex(shape)[axis] : index);
}

function moveMark(scan: ScanRecord, region: Region, [down, across]: readonly number[]): void {
  const from = placeOf(scan, region);
  const to = [...from.slice(0, -2), from[from.length - 2] + down, from[from.length - 1] + across];
  edit((study) =>
    putAnnotation(study, scan.id, { ...region, ...movedShape(region, gridOfScan(scan), from, to) } as Region),
  );
}

function MarkHandle({
  scan,
  region,
  pxPerPixel,
}: {
  scan: ScanRecord;
  region: Region;
  pxPerPixel: readonly number[];
}): ReactElement {
  const [drag, setDrag] = useState<{ start: readonly number[]; by: readonly number[] } | null>(null);
  const [top, left] = placeOf(scan, region)
    .slice(-2)
    .map((index, side) => (index + 0.5) * pxPerPixel[side] + (drag?.by[side] ?? 0));
  const begin = ({ currentTarget, pointerId, clientY, clientX }: PointerEvent): void => {
    currentTarget.setPointerCapture(pointerId);
    setDrag({ start: [clientY, clientX], by: [0, 0] });
  };
  const follow = ({ clientY, clientX }: PointerEvent): void => {
    if (drag) setDrag({ ...drag, by: [clientY - drag.start[0], clientX - drag.start[1]] });
  };
  const end = (): void => {
    if (drag?.by.some(Boolean))
      attempt(() =>
        moveMark(
          scan,
          region,
          drag.by.map((px, side) => px / pxPerPixel[side]),
        ),
      );
    setDrag(null);
  };
  const nudge = (event: KeyboardEvent): void => {
    if (!Object.hasOwn(ARROWS, event.key)) return;
    event.preventDefault();
    attempt(() => moveMark(scan, region, ARROWS[event.key]));
  };
  return (
    <button
      type="button"
      className={styles.mark}
      style={{ top, left }}
      data-is-following={region.isFollowing === true}
      aria-label={`${region.name} in ${scan.name}`}
      title="Drag it onto its source, or move it with the arrow keys"
      onPointerDown={begin}
      onPointerMove={follow}
      onPointerUp={end}
      onPointerCancel={() => setDrag(null)}
      onKeyDown={nudge}
    >
      <span>{region.name}</span>
    </button>
  );
}

/** One scan of the contact sheet, with a handle for each of its marks. */
export function ContactPicture({ scan, regions }: { scan: ScanRecord; regions: readonly Region[] }): ReactElement {
  const overview = useOverview(scan);
  const plane = planeGrid(gridOfScan(scan), 0);
  const extent = extentOf(plane);
  const scale = LONGEST_SIDE_PX / Math.max(extent.width, extent.height);
  const size = { width: scale * extent.width, height: scale * extent.height };
  const pxPerPixel = [size.height / plane.shape[0], size.width / plane.shape[1]];
  return (
    <div className={styles.picture} style={size}>
      {overview && (
        <SmallPicture
          values={overview.data}
          shape={overview.shape}
          window={{ low: 0, high: 1 }}
          colourMap="grey"
          size={size}
        />
      )}
      {regions.map((region) => (
        <MarkHandle key={region.id} scan={scan} region={region} pxPerPixel={pxPerPixel} />
      ))}
    </div>
  );
}
