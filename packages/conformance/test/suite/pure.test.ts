import { pureBackend } from '@anyevent/backend-pure';
import { testBackend } from './checks.js';

testBackend(pureBackend);
