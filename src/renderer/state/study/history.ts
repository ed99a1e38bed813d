import { create } from 'zustand';
import type { Review } from '../../../core/study/review.ts';
import { editScan, shown } from './study-store.ts';

const MAX_STEPS = 500;

interface History {
  past: Review[];
  future: Review[];
  /** The gesture that made the last step. More of the same gesture joins that step. */
  gesture: string | null;
}

/** Undo and redo for everything that is marked on the scan on show. */
export const useHistory = create<History>(() => ({ past: [], future: [], gesture: null }));

export function forgetHistory(): void {
  useHistory.setState({ past: [], future: [], gesture: null });
}

export function editReview(change: (review: Review) => Review, gesture: string | null = null): void {
  const { review } = shown().scan;
  const { past, gesture: last } = useHistory.getState();
  if (gesture === null || gesture !== last) {
    useHistory.setState({ past: [...past, review].slice(-MAX_STEPS), future: [], gesture });
  }
  editScan({ review: change(review) });
}

export function endGesture(): void {
  useHistory.setState({ gesture: null });
}

function step(from: 'past' | 'future', to: 'past' | 'future'): void {
  const history = useHistory.getState();
  const review = history[from].at(-1);
  if (!review) return;
  useHistory.setState({
    [from]: history[from].slice(0, -1),
    [to]: [...history[to], shown().scan.review],
    gesture: null,
  });
  // An overlay that is left out would be kept as it is stored.
  editScan({ review: { overlay: null, ...review } });
}

export function undo(): void {
  step('past', 'future');
}

export function redo(): void {
  step('future', 'past');
}
