// usage: node detail.js [PRODUCT...]
// What setDetail('view') fetches at each size of picture, and how that compares with the whole file.
import { printRow, products, sizeOf, withStage } from './support.js';

const SIZES = [200, 400, 800];

printRow('Model', 'File, kB', ...SIZES.map((size) => `${size} px`));
for (const product of products()) {
  const results = await withStage((inPage) =>
    inPage(
      async (
        { load, aim, sphereOf, pixelsOf, settledPixelsOf, psnr },
        { ours, decoded, sizes },
      ) => {
        const truth = await load(`/made/${decoded}`, '');
        const results = [];
        for (const size of sizes) {
          aim(sphereOf(truth), size);
          const whole = pixelsOf(truth);
          const asset = await load(`/made/${ours}`, '');
          results.push({ score: psnr(whole, await settledPixelsOf(asset)), ...asset.stats });
          asset.dispose();
        }
        return results;
      },
      { ours: product.ours(), decoded: product.decoded(), sizes: SIZES },
    ),
  );
  const size = sizeOf(product.ours());
  const cell = ({ bytes, score }) =>
    `${Math.round((100 * bytes) / size)}%, ${score < 60 ? score.toFixed(1) : 'over 60'} dB`;
  printRow(product.name, Math.round(size / 1e3), ...results.map(cell));
}
