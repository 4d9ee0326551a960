import { testInMachine } from './run';

testInMachine('virtio.guest.ts');
