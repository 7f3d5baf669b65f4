import { nodeBackend } from '@anyevent/backend-node';
import { testBackend } from './checks.js';

testBackend(nodeBackend);
