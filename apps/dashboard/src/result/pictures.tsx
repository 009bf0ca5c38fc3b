import type { ResultView } from '@proxfleet/jobs/internal';
import { Card } from '../parts/card.js';

interface Props {
  pictures: NonNullable<ResultView['pictures']>;
  shape: number[];
}

export function Pictures({ pictures: { input, image }, shape }: Props) {
  return (
    <Card title="Image" aside={shape.join(' × ')}>
      <div class="pictures">
        {input && <Picture name="Input" address={input} />}
        <Picture name="Result" address={image} />
      </div>
    </Card>
  );
}

function Picture({ name, address }: { name: string; address: string }) {
  return (
    <figure>
      <img src={address} alt={name} />
      <figcaption>{name}</figcaption>
    </figure>
  );
}
