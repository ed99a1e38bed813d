import type { Engine } from '../core/engine/engine.ts';
import { portableEngine } from '../core/engine/portable/engine.ts';

export async function loadEngine(_options: { threads?: number } = {}): Promise<Engine> {
  return portableEngine;
}
