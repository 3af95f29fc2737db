#include "lib/serve/web_files.h"
#include "tests/support/http.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class Pages : public ToolTest {
 protected:
  void SetUp() override {
    if (!is_folder(tool_folder() / "share/ptm/web")) GTEST_SKIP() << kNoWebFiles;
    const fs::path golden = source_folder() / "tests/golden/v1";
    fs::create_directories(folder / "site/more");
    fs::copy(golden / "lossy.ptmodel", folder / "site/a b.glb.ptmodel");
    fs::copy(golden / "rgb8.ptm", folder / "site/more/wall.png.ptm");
    fs::copy(golden / "rooms.scene", folder / "site/rooms");
  }
};

TEST_F(Pages, ListWhatWouldBeServedAndNothingElse) {
  folder.write("site/.hidden/secret.ptmodel", "");
  folder.write("site/notes.txt", "");
  folder.write("site/other/scene.json", "{}");
  fs::create_symlink(folder.write("outside.ptmodel", ""), folder / "site/link.ptmodel");
  const Json report = succeed({"ptm-page", "site"});
  EXPECT_EQ(report["assets"], Json({"a b.glb.ptmodel", "more/wall.png.ptm", "rooms/scene.json"}));
  for (const std::string file : report["files"]) EXPECT_GT(fs::file_size(folder / file), 0);
  EXPECT_THAT(read_text(folder / "site/index.html"),
              HasSubstr(R"(src="a%20b.glb.ptmodel" alt="a b.glb")"));
  EXPECT_EQ(succeed({"ptm-page", "site/rooms"})["assets"], Json({"scene.json"}));
}

TEST_F(Pages, ReplaceOnlyOurOwnUnchangedPage) {
  succeed({"ptm-page", "site"});
  fs::remove(folder / "site/more/wall.png.ptm");
  succeed({"ptm-page", "site"});
  const std::string ours = read_text(folder / "site/index.html");
  EXPECT_THAT(ours, Not(HasSubstr("wall.png")));
  for (const std::string& other :
       {std::string(), std::string("<p>Mine"), "<!-- edited -->" + ours}) {
    folder.write("site/index.html", other);
    expect_refusal({"ptm-page", "site"}, {"index.html", "move it away"});
  }
  expect_refusal({"ptm-page", "site/more"}, {"site/more", "has no model"});
  expect_refusal({"ptm-page", "nowhere"}, {"nowhere"});
}

TEST_F(Pages, AreServedAsTheyWouldBeWrittenUnlessTheFolderHasItsOwn) {
  const Process server(folder.path(), {"ptm-serve", "site", "--port", "0"});
  HttpConnection connection(server.first_line());
  const std::string page = connection.ask("GET /").body;
  const HttpResponse plain = connection.ask("GET /ptm.wasm", "Accept-Encoding: gzip;q=0, br\r\n");
  const HttpResponse packed = connection.ask("GET /ptm.wasm", "Accept-Encoding: br, gzip\r\n");
  EXPECT_EQ(plain.header("Content-Type"), "application/wasm");
  EXPECT_EQ(packed.header("Content-Encoding"), "gzip");
  EXPECT_EQ(run({"gzip", "-d"}, as_bytes(packed.body)).out, plain.body);
  EXPECT_EQ(connection.ask("GET /package.json").status, 404);

  succeed({"ptm-page", "site"});
  EXPECT_EQ(page, read_text(folder / "site/index.html"));
  EXPECT_EQ(plain.body, read_text(folder / "site/ptm.wasm"));
  folder.write("site/index.html", "mine");
  EXPECT_EQ(connection.ask("GET /").body, "mine");
}

}  // namespace
}  // namespace ptm::test
