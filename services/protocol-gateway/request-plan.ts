import { services } from '#shared/services';
import {
  interfaceNamed,
  type ArgumentSignature,
  type InterfaceSignature,
  type RequestSignature,
} from './interfaces';
import { keepsJournal } from './journal';

export enum Step {
  word,
  string,
  array,
  object,
  newId,
  /** `wl_registry.bind` spells out the new object's interface and version before its id. */
  untypedNewId,
}

export interface ArgumentPlan {
  readonly name: string;
  readonly step: Step;
  readonly nullable: boolean;
  readonly objectType: InterfaceSignature | null;
  /** Whether its object lives in the service that gets the request. */
  readonly local: boolean;
}

/** A request's signature, with all its names looked up: it is followed for every message. */
export interface RequestPlan {
  readonly signature: RequestSignature;
  /** Its place in `services`. */
  readonly route: number;
  readonly forGateway: boolean;
  readonly targetIsLocal: boolean;
  readonly journaled: boolean;
  readonly fdCount: number;
  /** Without descriptors, which take no room in a message. */
  readonly args: readonly ArgumentPlan[];
  /** Whether they are all numbers, which need no checks. */
  readonly plain: boolean;
}

const steps = {
  string: Step.string,
  array: Step.array,
  object: Step.object,
  new_id: Step.newId,
  int: Step.word,
  uint: Step.word,
  fixed: Step.word,
  fd: Step.word,
};

const plans: (RequestPlan | undefined)[] = new Array<undefined>(1024).fill(undefined);

function makePlan(target: InterfaceSignature, signature: RequestSignature): RequestPlan {
  const { route } = signature;
  const planArgument = ({ name, type, nullable, interfaceName }: ArgumentSignature): ArgumentPlan => {
    const objectType = interfaceName === null ? null : interfaceNamed(interfaceName);
    const step = type === 'new_id' && !objectType ? Step.untypedNewId : steps[type];
    return { name, step, nullable, objectType, local: objectType?.owner === route };
  };
  const args = signature.args.filter(({ type }) => type !== 'fd').map(planArgument);
  const fdCount = signature.args.length - args.length;
  return {
    signature,
    route: services.indexOf(route),
    forGateway: route === 'protocol-gateway',
    targetIsLocal: target.owner === route,
    journaled: fdCount === 0 && keepsJournal(route),
    fdCount,
    args,
    plain: args.every(({ step }) => step === Step.word),
  };
}

export function planOf(target: InterfaceSignature, signature: RequestSignature): RequestPlan {
  return (plans[signature.number] ??= makePlan(target, signature));
}
