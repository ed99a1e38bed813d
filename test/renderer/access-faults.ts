import axe from 'axe-core';

/** Any serious violation, any control with no tooltip, and any that spills out of the window. */
export async function accessFaults(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ['violations'] });
    const controls = [...document.querySelectorAll('button, input, select, textarea, summary')];
    return [
      ...violations
        .filter(({ impact }) => /serious|critical/.test(impact))
        .map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      ...controls.filter((control) => !control.title).map((control) => `no tooltip: ${control.outerHTML}`),
      ...controls
        .filter((control) => control.getBoundingClientRect().right > innerWidth)
        .map((control) => `spills: ${control.outerHTML}`),
    ];
  });
}
