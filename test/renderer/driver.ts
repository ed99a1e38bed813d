import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { requireFormatForFileName } from '../../src/core/export-formats.ts';
import { methodRef, THE_TRUTH } from '../../src/core/study/image-ref.ts';
import { annotationsOf } from '../../src/core/study/scans.ts';
import { activeScanOf, viewOf } from '../../src/core/study/view.ts';
import { writeScan } from '../../src/formats/write.ts';
import { openDatabase } from '../../src/main/store/database.ts';
import { updatePreferences } from '../../src/main/store/preferences.ts';
import { projectionOf, toSpot } from '../../src/renderer/state/view/projection.ts';
import { clientOf, fetchInPage } from '../support/client.ts';
import { launchWindow } from '../support/window.ts';

const TASK_OF_TAB = {
  Study: 'Prepare',
  Overlay: 'Prepare',
  Methods: 'Sharpen',
  Vials: 'Measure',
  Vessel: 'Measure',
  Iron: 'Measure',
  Annotations: 'Annotate',
};

/** Works the window as a user does, finding everything by its role and name. */
export class Driver {
  constructor() {
    this.useNewLibrary();
  }

  useNewLibrary() {
    this.folder = join(tmpdir(), `zerophase-${randomUUID()}`);
    this.databasePath = join(this.folder, 'studies.db');
  }

  #execute(sql) {
    const db = openDatabase(this.databasePath);
    db.exec(sql);
    db.close();
  }

  runAll = () => this.#execute('DROP TRIGGER IF EXISTS note_new_scan; DROP TRIGGER IF EXISTS choose_methods');

  /**
   * Scans that are imported from now on are measured with these methods alone, and the others do not run. A new scan's
   * row is inserted first and given its place in the study after that, which is when its methods are replaced.
   */
  runOnly(...methods) {
    const images = methods.map((method) => (method === 'truth' ? THE_TRUTH : methodRef(method)));
    this.runAll();
    this.#execute(`
      CREATE TABLE IF NOT EXISTS new_scans (id);
      CREATE TRIGGER note_new_scan AFTER INSERT ON scans BEGIN INSERT INTO new_scans VALUES (new.id); END;
      CREATE TRIGGER choose_methods AFTER UPDATE OF position ON scans WHEN new.id IN new_scans BEGIN
        UPDATE scans SET analysis = json_set(analysis, '$.images', json('${JSON.stringify(images)}')) WHERE id = new.id;
        DELETE FROM new_scans WHERE id = new.id;
      END`);
  }

  /** Resampling runs every method many times, so it is off in a new library unless a test asks for it. */
  async open(host, { resamples = false, methods, ...options } = {}) {
    await this.window?.close();
    mkdirSync(this.folder, { recursive: true });
    if (!resamples && !existsSync(this.databasePath)) {
      const db = openDatabase(this.databasePath);
      updatePreferences(db, { resamples });
      db.close();
      if (methods) this.runOnly(...methods);
    }
    this.window = await launchWindow(host, { databasePath: this.databasePath, ...options });
    this.page = this.window.page;
    this.api = clientOf(fetchInPage(this.page));
    await this.page.getByRole('main').waitFor();
  }

  async close() {
    await this.window?.close();
    this.window = null;
    rmSync(this.folder, { recursive: true, force: true });
  }

  named = (role, name) => this.page.getByRole(role, { name, exact: true });
  button = (name) => this.named('button', name);
  box = (name) => this.named('textbox', name);
  pane = (label) => this.named('group', `${label} pane`);
  press = (name) => this.button(name).click();
  /** A tab of the side panel is reached through its task. */
  tab = async (name) => {
    const task = TASK_OF_TAB[name];
    if (task) await this.named('tab', task).click();
    if (!['Methods', 'Annotations'].includes(name)) await this.named('tab', name).click();
  };
  pick = (name, label) => this.named('combobox', name).selectOption({ label });
  keys = (keys) => this.page.keyboard.press(keys);
  text = (role = 'main') => this.page.getByRole(role).first().innerText();
  studyNames = () => this.named('navigation', 'Studies').locator('li b').allTextContents();

  /** The window refuses to save a measurement while a job could still change it. */
  async saved(name) {
    await this.idle();
    return this.window.saved(() => this.press(name));
  }

  async type(name, value) {
    // A dialog comes last in the page, and covers any box of the same name.
    await this.box(name).last().fill(String(value));
    await this.box(name).last().press('Enter');
  }

  /** Writes images, one for each frame, in the format that the name asks for. Gives the path. */
  async write(name, frames, details = {}) {
    const path = join(this.folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      await writeScan({ frames: [frames].flat(), details, notices: [] }, requireFormatForFileName(name)),
    );
    return path;
  }

  /** Answers the file chooser that an action opens, and waits for the list of what was imported. */
  async choose(paths, action = () => this.press('Import…')) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), action()]);
    await chooser.setFiles(paths);
    await this.named('dialog', 'Import').waitFor();
  }

  async import(path) {
    await this.choose(path);
    await this.named('dialog', 'Import').getByRole('combobox', { name: 'Drive axis' }).waitFor();
    await this.press('Done');
  }

  /** The open study as it is on the disk once every edit has reached it, with the scan on show, its annotations and its view. */
  async study() {
    await this.page.getByText('All edits stored').waitFor();
    const { openStudy } = await this.api.send('GET', '/preferences');
    const { study, view } = await this.api.send('GET', `/studies/${openStudy}`);
    const scan = activeScanOf(study, view);
    return { ...study, scan, annotations: annotationsOf(study, scan), view: viewOf(view, scan) };
  }

  /** Waits for a table with a row of that name and no running method, and gives its cells by row and column. */
  async table(title, row = 'Reconstruction') {
    const table = this.page.getByRole('table', { name: title });
    await table.getByRole('rowheader', { name: row, exact: true }).waitFor();
    await this.page.getByText('Running', { exact: true }).first().waitFor({ state: 'detached' });
    const [head, ...rows] = await table.evaluate(({ rows }) =>
      [...rows].map(({ cells }) => [...cells].map((cell) => cell.textContent)),
    );
    return Object.fromEntries(
      rows.map((cells) => [cells[0], Object.fromEntries(cells.map((text, at) => [head[at], text]))]),
    );
  }

  /** Waits until no job is running, and none is about to start by itself. */
  async idle() {
    await this.page.waitForFunction(() => !document.querySelector('[aria-busy=true]'), null, {
      timeout: 300_000,
      polling: 100,
    });
  }

  async centreOf(locator) {
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  }

  /** A place in a pane, given as shares of its width and height. */
  async spot(label, [across, down]) {
    const stage = this.named('application', `${label} image`);
    await stage.locator('canvas').first().waitFor();
    const { x, y, width, height } = await stage.boundingBox();
    return [x + across * width, y + down * height];
  }

  /** Clicks a pixel of a scan of square pixels, which is fitted to its pane. */
  async clickPixel(point, shape) {
    await this.spot('Reconstruction', [0, 0]);
    const { x, y, ...size } = await this.named('application', 'Reconstruction image').boundingBox();
    const [down, across] = toSpot(
      projectionOf({ shape, spacingMm: null }, { zoom: 1, centre: [0.5, 0.5] }, size),
      point,
    );
    await this.page.mouse.click(x + across, y + down);
  }

  /** `whileHeld` runs before the button is let go. */
  async dragBetween(from, to, { button, whileHeld } = {}) {
    const { mouse } = this.page;
    await mouse.move(...from);
    await mouse.down({ button });
    await mouse.move(...to, { steps: 3 });
    await whileHeld?.();
    await mouse.up({ button });
  }

  async drag(label, from, to, options) {
    await this.dragBetween(await this.spot(label, from), await this.spot(label, to), options);
  }

  /** Draws an annotation roughly, and then types its exact ends. */
  async draw(tool, from, to) {
    await this.press(tool);
    await this.named('application', 'Reconstruction image').press('Enter');
    if (/line|Ruler/.test(tool)) await this.tab('Annotations');
    const ends = to ? { From: from, To: to } : { At: from };
    for (const [end, [row, column]] of Object.entries(ends)) {
      await this.type(`${end} row`, row);
      await this.type(`${end} column`, column);
    }
  }

  /** The red channel of a pane's picture. */
  async picture(label) {
    await this.spot(label, [0, 0]);
    return this.named('application', `${label} image`)
      .locator('canvas')
      .first()
      .evaluate(async (canvas) => {
        for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
        const { data, width, height } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return { width, height, levels: data.filter((_, index) => index % 4 === 0) };
      });
  }

  /** A pane's window, as its colour bar has it. */
  async windowOf(label) {
    return (await this.pane(label).locator('[data-window]').getAttribute('data-window')).split(' ').map(Number);
  }

  async saveReport(fillIn) {
    await this.press('Report…');
    await fillIn?.();
    const file = await this.saved('Save PDF');
    await this.press('Close');
    return file;
  }
}
