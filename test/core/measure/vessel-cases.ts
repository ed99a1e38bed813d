// Vessels for the tests and the benchmark. They are drawn pixel by pixel, and not as the product draws them.
import { createImage, pixelCount, positionOf } from '../../../src/core/image/image.ts';

/** The share of a lesion's narrowing at a distance from its middle, in units of its length at half of that narrowing. */
export const LESION_FORMS = {
  bell: (distance) => 2 ** (-4 * distance ** 2),
  cosine: (distance) => (Math.abs(distance) < 1 ? Math.cos((Math.PI * distance) / 2) ** 2 : 0),
  flat: (distance) => Math.min(1, Math.max(0, (0.75 - Math.abs(distance)) / 0.5)),
};

const STATION_COUNT = 200;

/**
 * A round vessel with flat ends, or in two dimensions its projection. `placeAt` gives its centreline in millimetres, for a
 * share from 0 to 1. The lesions narrow its diameter. The healthy vessel holds one microgram in each millimetre.
 */
export function drawVessel(shape, stepMm, { placeAt, diameterMm, lesions = [] }) {
  const places = Array.from({ length: STATION_COUNT + 1 }, (_, nth) => placeAt(nth / STATION_COUNT));
  const minus = (a, b) => a.map((part, axis) => part - b[axis]);
  const positions = [0];
  places.slice(1).forEach((place, nth) => positions.push(positions[nth] + Math.hypot(...minus(place, places[nth]))));
  const radiusAt = (position) =>
    lesions.reduce((radius, { share, lengthMm, areaStenosis, form = 'cosine' }) => {
      const distance = (position - positions[Math.round(share * STATION_COUNT)]) / lengthMm;
      return radius * (1 - (1 - Math.sqrt(1 - areaStenosis)) * LESION_FORMS[form](distance));
    }, diameterMm / 2);
  const nearestTo = (point, from, to) => {
    let best = { nth: 0, distance: Infinity };
    for (let nth = Math.max(from, 0); nth < Math.min(to, STATION_COUNT); nth++) {
      let squared = 0;
      for (let axis = 0; axis < point.length; axis++) squared += (point[axis] - places[nth][axis]) ** 2;
      if (squared < best.distance ** 2) best = { nth, distance: Math.sqrt(squared) };
    }
    return best;
  };
  const densityAt = (point, near) => {
    const { nth } = nearestTo(point, near - 8, near + 8);
    const piece = minus(places[nth + 1], places[nth]);
    const offset = minus(point, places[nth]);
    const along = offset.reduce((sum, part, axis) => sum + part * piece[axis], 0) / Math.hypot(...piece);
    const position = positions[nth] + along;
    const inside = radiusAt(position) ** 2 - (Math.hypot(...offset) ** 2 - along ** 2);
    if (inside <= 0 || position < 0 || position > positions[STATION_COUNT]) return 0;
    return shape.length === 2 ? 2 * Math.sqrt(inside) : 1;
  };
  const fine = shape.map(() => (shape.length === 2 ? 5 : 3));
  const offsets = Array.from({ length: pixelCount(fine) }, (_, nth) =>
    positionOf(nth, fine).map((index) => ((index + 0.5) / fine[0] - 0.5) * stepMm),
  );
  const scale = stepMm ** shape.length / offsets.length / ((Math.PI * diameterMm ** 2) / 4);
  const data = new Float32Array(pixelCount(shape)).map((_, pixel) => {
    const centre = positionOf(pixel, shape).map((index) => index * stepMm);
    const { nth, distance } = nearestTo(centre, 0, STATION_COUNT);
    if (distance > 1.5 * diameterMm + stepMm) return 0;
    return scale * offsets.reduce((sum, offset) => sum + densityAt(minus(centre, offset), nth), 0);
  });
  return createImage(data, shape, { spacingMm: shape.map(() => stepMm) });
}
