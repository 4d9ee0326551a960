import { testInMachine } from './run';

testInMachine('vkms.guest.ts');
