#include <sys/stat.h>

#include "lib/serve/folder_site.h"
#include "lib/serve/server.h"
#include "tests/support/files.h"
#include "tests/support/http.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

/// All requests of a test go over one connection, so each test also shows that it is kept alive.
class Serving : public ::testing::Test {
 protected:
  TempFolder folder;
  fs::path file = folder.write("site/my file.json", "0123456789");
  Log log;
  Server server{std::make_unique<FolderSite>(folder / "site"), {.port = 0}, log};
  HttpConnection client{server.url()};
  const std::string get = "GET /my%20file.json";
};

TEST_F(Serving, AFileComesWholeFromLoopback) {
  EXPECT_THAT(server.url(), ::testing::StartsWith("http://127.0.0.1:"));
  const HttpResponse response = client.ask(get);
  EXPECT_EQ(response.body, "0123456789");
  EXPECT_EQ(response.header("Content-Type"), "application/json");
  EXPECT_EQ(response.header("Access-Control-Allow-Origin"), "");
  EXPECT_EQ(client.ask("HEAD //my%20file.json").header("Content-Length"), "10");
  EXPECT_EQ(client.ask("GET /other").status, 404);
  EXPECT_EQ(client.ask("DELETE /my%20file.json").status, 405);
}

TEST_F(Serving, RangesFollowTheStandard) {
  struct Case {
    std::string range;
    int status;
    std::string content_range;
    std::string body;
  };
  for (const Case& c :
       std::vector<Case>{{"bytes=2-4", 206, "bytes 2-4/10", "234"},
                         {"bytes=7-", 206, "bytes 7-9/10", "789"},
                         {"bytes=-2", 206, "bytes 8-9/10", "89"},
                         {"bytes=-50", 206, "bytes 0-9/10", "0123456789"},
                         {"bytes=9-99999999999999999999999", 206, "bytes 9-9/10", "9"},
                         {"bytes=10-", 416, "bytes */10", ""},
                         {"bytes=-0", 416, "bytes */10", ""},
                         {"bytes=4-2", 200, "", "0123456789"},
                         {"bytes=0-1,4-5", 200, "", "0123456789"},
                         {"lines=1-2", 200, "", "0123456789"},
                         {"bytes=-", 200, "", "0123456789"}}) {
    const HttpResponse response = client.ask(get, "Range: " + c.range + "\r\n");
    EXPECT_EQ(response.status, c.status) << c.range;
    EXPECT_EQ(response.header("Content-Range"), c.content_range) << c.range;
    EXPECT_EQ(c.status == 416 ? "" : response.body, c.body) << c.range;
  }
}

TEST_F(Serving, TagsFollowTheContent) {
  const std::string tag = client.ask(get).header("ETag");
  EXPECT_EQ(client.ask(get, "If-None-Match: \"other\", W/" + tag + "\r\n").status, 304);
  EXPECT_EQ(client.ask(get, "Range: bytes=1-2\r\nIf-Range: " + tag + "\r\n").body, "12");
  write_file(file, as_bytes("abcdefghij"));
  EXPECT_EQ(client.ask(get, "If-None-Match: " + tag + "\r\n").status, 200);
  EXPECT_EQ(client.ask(get, "Range: bytes=1-2\r\nIf-Range: " + tag + "\r\n").body, "abcdefghij");
}

TEST_F(Serving, OnlyFilesNamedByContentAreImmutable) {
  folder.write("site/0123456789abcdef.pack", "x");
  EXPECT_THAT(client.ask("GET /0123456789abcdef.pack").header("Cache-Control"),
              HasSubstr("immutable"));
  EXPECT_EQ(client.ask(get).header("Cache-Control"), "no-cache");
}

TEST_F(Serving, NothingOutsideTheFolderIsReachable) {
  const fs::path secret = folder.write("site-private/secret", "secret");
  folder.write("site/.hidden", "secret");
  fs::create_symlink(secret, folder / "site/absolute");
  fs::create_symlink("../site-private/secret", folder / "site/relative");
  fs::create_directory_symlink("..", folder / "site/up");
  fs::create_symlink("loop", folder / "site/loop");
  ASSERT_EQ(mkfifo((folder / "site/pipe").c_str(), 0600), 0);
  for (const char* path :
       {"/../site-private/secret", "/%2e%2e/site-private/secret", "/..%2fsite-private%2fsecret",
        "/absolute", "/relative", "/up/site-private/secret", "/.hidden", "/loop", "/pipe"}) {
    EXPECT_EQ(client.ask(std::string("GET ") + path).status, 404) << path;
  }
  fs::create_symlink(file, folder / "site/inner");
  EXPECT_EQ(client.ask("GET /inner").body, "0123456789");
}

TEST_F(Serving, CorsAndThrottlingStillGiveTheRange) {
  const Server other(std::make_unique<FolderSite>(folder / "site"),
                     {.port = 0, .cors = true, .bandwidth = 100, .latency = 0.001}, log);
  HttpConnection connection(other.url());
  const HttpResponse response = connection.ask(get, "Range: bytes=1-8\r\n");
  EXPECT_EQ(response.body, "12345678");
  EXPECT_EQ(response.header("Access-Control-Allow-Origin"), "*");
  EXPECT_THAT(connection.ask("OPTIONS /my%20file.json").header("Access-Control-Allow-Headers"),
              HasSubstr("Range"));
}

}  // namespace
}  // namespace ptm::test
