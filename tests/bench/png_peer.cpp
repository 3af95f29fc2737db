// libpng as a whole process, with its default settings: png_peer IN.png OUT.ppm, or the reverse.
#include "lib/base/files.h"
#include "lib/image/read.h"
#include "lib/image/write.h"

int main(int argc, char** argv) {
  using namespace ptm;
  if (argc != 3) return 2;
  Log silent;
  Image image = read_image(argv[1], silent);
  if (ending_of(argv[2]) == ".png") {
    write_file(argv[2], encode_png(image));
  } else {
    const ImageFile file = encode_pnm(std::move(image));
    write_parts(argv[2], {as_bytes(file.header), file.rest});
  }
}
