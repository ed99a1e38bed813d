import {
  Activity,
  ArrowUpRight,
  Circle,
  Contrast,
  Globe,
  Hand,
  Lasso,
  Target,
  type LucideIcon,
  MousePointer2,
  Ruler,
  Spline,
  Square,
  Type,
  WandSparkles,
} from 'lucide-react';
import type { ReactElement } from 'react';
import type { ToolbarTool } from '../../state/viewer-store.ts';

export const TOOL_ICONS: Record<ToolbarTool, LucideIcon> = {
  select: MousePointer2,
  pan: Hand,
  window: Contrast,
  profile: Activity,
  vessel: Spline,
  source: Target,
  ruler: Ruler,
  arrow: ArrowUpRight,
  text: Type,
  rectangle: Square,
  ellipse: Circle,
  sphere: Globe,
  outline: Lasso,
  threshold: WandSparkles,
};

export function ToolIcon({ tool }: { tool: ToolbarTool }): ReactElement {
  const Icon = TOOL_ICONS[tool];
  return <Icon size={14} aria-hidden />;
}
