import { Pause, Play } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import { Button } from '../../controls/button.tsx';
import { shownLayers } from '../../state/layers/use-layers.ts';
import { setView, shown } from '../../state/study/study-store.ts';
import { useViewer } from '../../state/viewer-store.ts';

const FRAME_MS = 125;

function advance(): void {
  const { scan, view } = shown();
  // No frame is passed over while its pixels are still on their way.
  if (shownLayers().layers[0]?.image) setView({ frame: (view.frame + 1) % scan.origin.frames });
}

export function PlayButton(): ReactElement {
  const isPlaying = useViewer((viewer) => viewer.isPlaying);
  useEffect(() => () => useViewer.setState({ isPlaying: false }), []);
  useEffect(() => {
    const timer = isPlaying ? setInterval(advance, FRAME_MS) : undefined;
    return () => clearInterval(timer);
  }, [isPlaying]);
  return (
    <Button
      icon={isPlaying ? Pause : Play}
      name="Play"
      tip={isPlaying ? 'Pause' : 'Play the frames in a loop'}
      pressed={isPlaying}
      onPress={() => useViewer.setState({ isPlaying: !isPlaying })}
    />
  );
}
