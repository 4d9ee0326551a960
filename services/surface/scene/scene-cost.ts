import { rectOfSize } from '#shared/geometry/rect';
import { moveRegion, piecesOf, regionOf, sameRegion, type Region } from '#shared/geometry/region';
import type { Client } from '#shared/wayland/client';
import { Quota } from '#shared/wayland/quota';
import { layoutSteps } from '../core/workload';
import { limits } from '../limits';
import { pixelAreaOf, type Tree } from './tree';

const pieceQuota = new Quota(limits.scenePieces, 'pieces where its surfaces and their regions cross');
const pixelQuota = new Quota(limits.coveredPixels, 'pixels that its surfaces cover');
const stepsForSurface = 64;
/** A layout combines the regions in several ways. */
const stepsForPiece = 16;

/** Bounds what any actor can make of a tree, whichever way it combines the surfaces and their regions. */
export class SceneCost {
  private readonly holdPieces: (amount: number) => void;
  private readonly holdPixels: (amount: number) => void;

  constructor(private readonly client: Client) {
    this.holdPieces = pieceQuota.shareOf(client);
    this.holdPixels = pixelQuota.shareOf(client);
  }

  /** Before the tree is laid out. Throws if that takes the client past a limit. */
  charge({ surfaces }: Tree, scale: number): void {
    const regions: Region[] = [];
    let pixels = 0;
    for (const { surface, area } of surfaces) {
      const whole = regionOf(rectOfSize(area));
      regions.push(regionOf(area));
      for (const region of [surface.inputRegion, surface.opaqueRegion])
        if (region.length > 0 && !sameRegion(region, whole)) regions.push(moveRegion(region, area.x, area.y));
      const { width, height } = pixelAreaOf(area, scale);
      pixels += Math.min(width, limits.side) * Math.min(height, limits.side);
    }
    const pieces = piecesOf(regions);
    layoutSteps.count(this.client, surfaces.length * stepsForSurface + pieces * stepsForPiece);
    this.holdPieces(pieces);
    this.holdPixels(pixels);
  }

  release(): void {
    this.holdPieces(0);
    this.holdPixels(0);
  }
}
