import { channel } from '#shared/actor/channel';
import type { ClientId } from '#shared/wire/ref';

/** From surface to selection, which tells a client nothing while it starts. */
export interface ShellUsers {
  shellBound(client: ClientId): void;
}

export const shellUsers = channel<ShellUsers>('selection', 'shell-users');
