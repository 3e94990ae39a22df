// VS Code starts only a file that is inside the extension. This one starts the `emucc dap` that is on the path.
const { spawn } = require('node:child_process');

spawn('emucc dap', { shell: true, stdio: 'inherit' }).on('exit', (status) => process.exit(status ?? 1));
