import type { LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import styles from './controls.module.css';
import { attempt } from './messages.ts';

export interface ButtonProps {
  /** The tooltip, and the name of a button that is only an icon. */
  tip: string;
  /** Names an icon more briefly than its tooltip. */
  name?: string;
  icon?: LucideIcon;
  look?: 'primary' | 'quiet';
  pressed?: boolean;
  disabled?: boolean;
  /** If it throws or rejects, the user is told why. */
  onPress: () => unknown;
  children?: ReactNode;
}

export function Button({
  tip,
  name,
  icon: Icon,
  look,
  pressed,
  disabled,
  onPress,
  children,
}: ButtonProps): ReactElement {
  const looks = children ? [look && styles[look]] : [styles[look ?? 'quiet'], styles.iconOnly];
  return (
    <button
      type="button"
      className={[styles.button, ...looks].join(' ')}
      title={tip}
      aria-label={name ?? (children ? undefined : tip)}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={() => attempt(onPress)}
    >
      {Icon && <Icon size={children ? 14 : 16} aria-hidden />}
      {children}
    </button>
  );
}
