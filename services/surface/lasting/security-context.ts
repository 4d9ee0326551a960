import { closeSync } from 'node:fs';
import {
  WpSecurityContextManagerV1,
  WpSecurityContextManagerV1Error,
  WpSecurityContextV1,
  WpSecurityContextV1Error,
} from '#protocols/security-context-v1';
import { link } from '#shared/actor/messaging';
import { gatewayControl, type GatewayControl } from '#shared/messages/gateway';
import { system } from '#shared/native/system';
import { ProtocolError } from '#shared/wayland/protocol-error';
import type { NewId } from '#shared/wayland/resource';
import type { Context } from '../context';
import { limits } from '../limits';
import { Quota } from '#shared/wayland/quota';

const quota = new Quota(limits.securityContexts, 'security contexts');

/** Collects a sandbox's socket and names, which the gateway then serves. */
class SecurityContext extends WpSecurityContextV1 {
  private readonly names = new Map<string, string>();

  constructor(
    id: NewId,
    private readonly gateway: GatewayControl,
    /** Null once the gateway has them. */
    private fds: readonly [listen: number, close: number] | null,
  ) {
    super(id);
    quota.charge(this.client, 1);
  }

  setSandboxEngine(name: string): void {
    this.setName('sandbox engine', name);
  }

  setAppId(appId: string): void {
    this.setName('app id', appId);
  }

  setInstanceId(instanceId: string): void {
    this.setName('instance id', instanceId);
  }

  commit(): void {
    this.gateway.addSandbox(
      this.clientId,
      ...this.uncommitted(),
      JSON.stringify(Object.fromEntries(this.names)),
    );
    this.fds = null;
  }

  protected override cleanUp(): void {
    this.fds?.forEach((fd) => closeSync(fd));
    quota.charge(this.client, -1);
  }

  private setName(kind: string, name: string): void {
    this.uncommitted();
    if (this.names.has(kind))
      throw new ProtocolError(this, WpSecurityContextV1Error.alreadySet, `its ${kind} is already set`);
    this.names.set(kind, name);
  }

  private uncommitted(): readonly [number, number] {
    if (this.fds) return this.fds;
    throw new ProtocolError(this, WpSecurityContextV1Error.alreadyUsed, 'it is already committed');
  }
}

export function offerSecurityContext({ host, actor }: Context): void {
  const gateway = link(actor, gatewayControl);
  class Manager extends WpSecurityContextManagerV1 {
    createListener(id: NewId, listenFd: number, closeFd: number): SecurityContext {
      const context = new SecurityContext(id, gateway, [listenFd, closeFd]);
      if (system.isListening(listenFd)) return context;
      throw new ProtocolError(
        this,
        WpSecurityContextManagerV1Error.invalidListenFd,
        'it is no listening Unix socket',
      );
    }
  }
  host.offer(Manager, (id) => new Manager(id));
}
