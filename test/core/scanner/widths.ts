export const rowOf = ({ data, shape }, row) => Array.from(data.subarray(row * shape[1], (row + 1) * shape[1]));

/** The highest point within 2 mm of `zMm`, counted from the row's middle, and its width at half that height. */
export function peakNear(image, row, zMm) {
  const values = rowOf(image, row);
  const stepMm = image.spacingMm[1];
  const mmAt = (index) => (index - (values.length - 1) / 2) * stepMm;
  const near = [...values.keys()].filter((index) => Math.abs(mmAt(index) - zMm) <= 2);
  const top = near.reduce((best, index) => (values[index] > values[best] ? index : best));
  const half = values[top] / 2;
  const [left, right] = [-1, 1].map((side) => {
    let at = top;
    while (values[at + side] > half) at += side;
    return at + (side * (values[at] - half)) / (values[at] - values[at + side]);
  });
  return { positionMm: mmAt(top), fwhmMm: (right - left) * stepMm };
}
