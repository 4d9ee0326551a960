import { isEmpty, rect, type Size } from '#shared/geometry/rect';
import { Edge, type Strut } from '#shared/messages/windows';

/** As `_NET_WM_STRUT_PARTIAL` lists them: four depths, and then where each begins and ends. */
const edges = [Edge.left, Edge.right, Edge.top, Edge.bottom];

export function strutWordsOf({ edge, area }: Strut): number[] {
  const index = edges.indexOf(edge);
  const words = new Array<number>(12).fill(0);
  const [depth, start, length] =
    index < 2 ? [area.width, area.y, area.height] : [area.height, area.x, area.width];
  words[index] = depth;
  words.splice(4 + 2 * index, 2, start, start + length - 1);
  return words;
}

/** The older `_NET_WM_STRUT` has only the depths, which run along the whole edge. */
export function strutsIn(words: readonly number[], root: Size): Strut[] {
  const struts = edges.map((edge, index) => {
    const [depth = 0, start = 0, end = 0x7fff] = [index, 4 + 2 * index, 5 + 2 * index].map((at) =>
      words.at(at),
    );
    const length = end - start + 1;
    const area =
      index < 2
        ? rect(edge === Edge.left ? 0 : root.width - depth, start, depth, length)
        : rect(start, edge === Edge.top ? 0 : root.height - depth, length, depth);
    return { edge, area };
  });
  return struts.filter(({ area }) => !isEmpty(area));
}
