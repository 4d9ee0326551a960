import { disposeRequest, requestHeader } from '#shared/messages/gateway';
import { limits } from './limits';
import type { ObjectTable, WireObject } from './object-table';
import type { RequestPlan } from './request-plan';
import type { Router } from './router';
import { WireError } from './wire-error';

// Of `zwp_linux_buffer_params_v1`, whose generated module the gateway has no other use for.
const destroyOpcode = 0;
const alreadyUsed = 0;

/** Android never destroys the parameters that have made a dma-buf, and makes hundreds in a second. All but the newest are forgotten. */
export class SpentObjects {
  private readonly newest: WireObject[] = [];

  constructor(
    private readonly objects: ObjectTable,
    private readonly router: Router,
  ) {}

  /** After each request that has been routed. */
  note(target: WireObject, { signature, route }: RequestPlan): void {
    if (signature.name !== 'create_immed' || this.newest.push(target) <= limits.spentObjects) return;
    const oldest = this.newest.shift();
    if (!oldest || !this.objects.withHandle(oldest.handle)) return;
    this.objects.forget(oldest);
    this.router
      .open(route)
      .requests.int(requestHeader(disposeRequest, 0, 1))
      .int(oldest.handle);
  }

  /** A forgotten object can only be destroyed. */
  takeRequest(wireId: number, opcode: number): void {
    if (opcode !== destroyOpcode) throw new WireError(alreadyUsed, 'it has already made a buffer', wireId);
    this.objects.freeForgotten(wireId);
  }
}
