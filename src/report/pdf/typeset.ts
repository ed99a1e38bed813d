import { countSteps, type OnProgress } from '../../core/progress.ts';
import type { Block } from '../blocks.ts';
import { drawPaneGrid } from './pane-grid.ts';
import { drawPanes } from './panes.ts';
import { drawPlot, drawPlots } from './plot.ts';
import { drawCommands, drawFacts, drawFinding, drawHeading, drawTitle, drawWarnings } from './prose.ts';
import { BODY, Sheet, SMALL, type Cover } from './sheet.ts';
import { drawTable } from './table.ts';

const BLOCK_GAP = 8;

/** Lays the blocks out on pages. `missing` lists the characters that the font lacks. */
export async function typeset(
  blocks: readonly Block[],
  cover: Cover,
  onProgress?: OnProgress,
): Promise<{ bytes: Uint8Array; missing: string[] }> {
  const sheet = new Sheet(cover);
  const { outline } = sheet.document;
  let chapter = outline;
  let figures = 0;
  let tables = 0;

  function draw(block: Block): void {
    switch (block.kind) {
      case 'title':
        return drawTitle(sheet, block.text, block.byline);
      case 'heading':
        return drawHeading(sheet, block.level, block.text, (title) => {
          if (block.level === 1) chapter = outline.addItem(title);
          else chapter.addItem(title);
        });
      case 'paragraph':
      case 'note':
        return sheet.paragraph(block.text, block.kind === 'note' ? SMALL : BODY);
      case 'finding':
        return drawFinding(sheet, block.text);
      case 'warnings':
        return drawWarnings(sheet, block.title, block.items);
      case 'facts':
        return drawFacts(sheet, block.facts);
      case 'commands':
        return drawCommands(sheet, block.note, block.commands);
      case 'table':
        return drawTable(sheet, { ...block.table, title: `Table ${++tables}. ${block.table.title}` });
      case 'plot':
        return drawPlot(sheet, block.plot, `Figure ${++figures}. ${block.caption}`);
      case 'plots':
        return drawPlots(sheet, block.plots, `Figure ${++figures}. ${block.caption}`);
      case 'pane-grid':
        return drawPaneGrid(sheet, { ...block, caption: `Figure ${++figures}. ${block.caption}` });
      case 'panes':
        return drawPanes(sheet, { ...block, caption: `Figure ${++figures}. ${block.caption}` });
    }
  }

  const onBlock = countSteps(onProgress, blocks.length);
  for (const block of blocks) {
    draw(block);
    onBlock();
    if (block.kind !== 'heading') sheet.skip(BLOCK_GAP);
  }
  return { bytes: await sheet.finish(), missing: [...sheet.type.missing] };
}
