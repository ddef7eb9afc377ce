import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.logging.FileHandler;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import org.apache.tika.config.ServiceLoader;
import org.apache.tika.exception.EncryptedDocumentException;
import org.apache.tika.exception.WriteLimitReachedException;
import org.apache.tika.io.TikaInputStream;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.metadata.TikaCoreProperties;
import org.apache.tika.mime.MediaTypeRegistry;
import org.apache.tika.parser.AutoDetectParser;
import org.apache.tika.parser.AutoDetectParserConfig;
import org.apache.tika.parser.DefaultParser;
import org.apache.tika.parser.ParseContext;
import org.apache.tika.parser.Parser;
import org.apache.tika.parser.external.CompositeExternalParser;
import org.apache.tika.parser.ocr.TesseractOCRParser;
import org.apache.tika.sax.BodyContentHandler;

/**
 * Reads documents from standard input and writes their text to standard output, until standard input closes.
 *
 * <p>Numbers have four bytes, the highest first, and a block is its length and its bytes. A request is the most
 * characters wanted, a block with the file's name, blocks of content, and an empty block. An answer is a block
 * with the outcome and a block with the text. The first answer, "ready", is to no request.
 */
public final class TikaLauncher {
  private static final int LOG_BYTES = 1_000_000;
  private static final int LOG_FILES = 3;
  private static final int MAX_NESTED_ELEMENTS = 10_000;
  private static final Logger LOG = Logger.getLogger("tika");
  private static final DataOutputStream ANSWERS = new DataOutputStream(new BufferedOutputStream(System.out));

  private static AutoDetectParser parser;

  public static void main(String[] args) {
    System.setOut(System.err);
    // This thread only reads, so that it sees the input close while a document keeps the other one busy.
    ExecutorService worker = Executors.newSingleThreadExecutor();
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
      failure.printStackTrace();
      Runtime.getRuntime().halt(1);
    });
    worker.execute(() -> start(Path.of(args[0])));
    try (DataInputStream requests = new DataInputStream(new BufferedInputStream(System.in))) {
      while (true) {
        int limit = requests.readInt();
        String name = new String(requests.readNBytes(requests.readInt()), StandardCharsets.UTF_8);
        Path file = spool(requests);
        worker.execute(() -> extract(file, name, limit));
      }
    } catch (IOException closed) {
      Runtime.getRuntime().halt(0);
    }
  }

  private static void start(Path logFolder) {
    try {
      String pattern = logFolder.toString().replace("%", "%%") + "/tika-%g.log";
      FileHandler logFile = new FileHandler(pattern, LOG_BYTES, LOG_FILES, true);
      logFile.setFormatter(new SimpleFormatter());
      LOG.setUseParentHandlers(false);
      LOG.addHandler(logFile);
    } catch (IOException failure) {
      failure.printStackTrace();
    }
    // A Tika that was killed leaves the document that it was reading.
    for (File left : new File(System.getProperty("java.io.tmpdir")).listFiles()) left.delete();
    // These two would run whatever OCR and media programs they find on the computer.
    List<Class<? extends Parser>> unwanted =
        List.of(TesseractOCRParser.class, CompositeExternalParser.class);
    parser = new AutoDetectParser(
        new DefaultParser(MediaTypeRegistry.getDefaultRegistry(), new ServiceLoader(), unwanted));
    // Tika takes 100 nested elements for an attack, but web pages and mail with unclosed tags have more.
    AutoDetectParserConfig config = new AutoDetectParserConfig();
    config.setMaximumDepth(MAX_NESTED_ELEMENTS);
    parser.setAutoDetectParserConfig(config);
    LOG.info("Tika is ready.");
    answer("ready", "");
  }

  private static Path spool(DataInputStream requests) throws IOException {
    Path file = Files.createTempFile("document", "");
    try (OutputStream copy = Files.newOutputStream(file)) {
      for (int length = requests.readInt(); length > 0; length = requests.readInt()) {
        copy.write(requests.readNBytes(length));
      }
    }
    return file;
  }

  private static void extract(Path file, String name, int limit) {
    BodyContentHandler text = new BodyContentHandler(limit);
    Metadata metadata = new Metadata();
    metadata.set(TikaCoreProperties.RESOURCE_NAME_KEY, name);
    ParseContext context = new ParseContext();
    context.set(Parser.class, parser);
    String outcome = "read";
    try (InputStream content = TikaInputStream.get(file)) {
      parser.parse(content, text, metadata, context);
    } catch (EncryptedDocumentException failure) {
      outcome = "protected";
    } catch (Exception | StackOverflowError | LinkageError failure) {
      if (!WriteLimitReachedException.isWriteLimitReached(failure)) {
        outcome = "damaged";
        // The failure's message may quote the document, so only its kind is logged.
        LOG.warning("Could not read a " + metadata.get("Content-Type") + ": " + failure.getClass().getName());
      }
    }
    file.toFile().delete();
    answer(outcome, withHeading(metadata, text.toString()));
  }

  /** A mail's subject and sender, like a page's title, are not part of the body. */
  private static String withHeading(Metadata metadata, String body) {
    String type = String.valueOf(metadata.get("Content-Type"));
    if (!type.startsWith("message/") && !type.contains("ms-outlook") && !type.contains("html")) return body;
    StringBuilder whole = new StringBuilder();
    for (String key : new String[] {"dc:title", "Message-From", "Message-To"}) {
      for (String value : metadata.getValues(key)) whole.append(value).append('\n');
    }
    return whole + body;
  }

  private static void answer(String outcome, String text) {
    try {
      for (String block : new String[] {outcome, text}) {
        byte[] bytes = block.getBytes(StandardCharsets.UTF_8);
        ANSWERS.writeInt(bytes.length);
        ANSWERS.write(bytes);
      }
      ANSWERS.flush();
    } catch (IOException closed) {
      Runtime.getRuntime().halt(0);
    }
  }
}
