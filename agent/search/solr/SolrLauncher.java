import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.Writer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.EnumSet;
import java.util.UUID;
import javax.servlet.DispatcherType;
import javax.servlet.FilterChain;
import javax.servlet.ServletException;
import javax.servlet.http.HttpFilter;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.apache.solr.servlet.CoreContainerProvider;
import org.apache.solr.servlet.SolrDispatchFilter;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.servlet.FilterHolder;
import org.eclipse.jetty.servlet.ServletContextHandler;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/**
 * Runs Solr on a free loopback port, behind a password, until standard input closes.
 *
 * <p>The argument is "ec" (TLS with a new key) or "basic". The first line of standard input is the
 * Authorization header that every request must carry. The one line of output is "ready PORT [CERTIFICATE]".
 */
public final class SolrLauncher {
  private static final int STOP_GRACE_MS = 3000;
  private static final int IDLE_CONNECTION_MS = 300_000;
  private static final String ALIAS = "solr";

  /** Held until this process ends. */
  private static FileLock homeLock;

  public static void main(String[] args) {
    PrintStream toAgent = System.out;
    System.setOut(System.err);
    try {
      toAgent.println(start(args[0].equals("ec")));
      toAgent.flush();
    } catch (Throwable failure) {
      failure.printStackTrace();
      toAgent.println("failed " + failure.toString().replace('\n', ' '));
      toAgent.flush();
      Runtime.getRuntime().halt(1);
    }
  }

  private static String start(boolean encrypted) throws Exception {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    String authorization = input.readLine();
    Server server = new Server();
    new Thread(() -> stopAtEndOf(input, server)).start();
    waitForEarlierSolr();

    SslContextFactory.Server tls = encrypted ? tlsWithNewKey() : null;
    ServerConnector connector = new ServerConnector(server, tls);
    connector.setHost("127.0.0.1");
    connector.setIdleTimeout(IDLE_CONNECTION_MS);
    connector.open();
    System.setProperty("jetty.port", String.valueOf(connector.getLocalPort()));
    server.addConnector(connector);
    SolrDispatchFilter solr = new SolrDispatchFilter();
    server.setHandler(behindPassword(solr, authorization));
    server.start();
    solr.getCores(); // Throws if Solr could not start, which Jetty would keep to itself.

    String ready = "ready " + connector.getLocalPort();
    if (tls == null) return ready;
    return ready + " " + Base64.getEncoder().encodeToString(tls.getKeyStore().getCertificate(ALIAS).getEncoded());
  }

  private static ServletContextHandler behindPassword(SolrDispatchFilter solr, String authorization) {
    ServletContextHandler context = new ServletContextHandler();
    EnumSet<DispatcherType> requests = EnumSet.of(DispatcherType.REQUEST);
    context.setContextPath("/solr");
    context.addEventListener(new CoreContainerProvider());
    context.addFilter(new FilterHolder(new PasswordFilter(authorization)), "/*", requests);
    context.addFilter(new FilterHolder(solr), "/*", requests);
    return context;
  }

  /** After the agent was killed, its last Solr may still be closing the index. */
  private static void waitForEarlierSolr() throws IOException {
    Path file = Path.of(System.getProperty("solr.solr.home"), "launcher.lock");
    homeLock = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE).lock();
  }

  /** Java has no public API that makes a certificate, but every runtime has keytool. */
  private static SslContextFactory.Server tlsWithNewKey() throws Exception {
    String password = UUID.randomUUID().toString();
    Path file = Path.of(System.getProperty("java.io.tmpdir"), UUID.randomUUID() + ".p12");
    ProcessBuilder keytool = new ProcessBuilder(
        Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
        "-J-XX:TieredStopAtLevel=1", "-genkeypair", "-alias", ALIAS, "-keyalg", "EC", "-groupname", "secp256r1",
        "-dname", "CN=localhost", "-ext", "san=ip:127.0.0.1", "-startdate", "-10y", "-validity", "36500",
        "-storetype", "PKCS12", "-keystore", file.toString(), "-storepass:env", "STORE_PASSWORD");
    keytool.environment().put("STORE_PASSWORD", password);
    keytool.redirectOutput(ProcessBuilder.Redirect.DISCARD).redirectError(ProcessBuilder.Redirect.INHERIT);
    if (keytool.start().waitFor() != 0) throw new IOException("keytool could not make a key");

    KeyStore keys = KeyStore.getInstance("PKCS12");
    try (InputStream stored = Files.newInputStream(file)) {
      keys.load(stored, password.toCharArray());
    } finally {
      Files.delete(file);
    }
    SslContextFactory.Server tls = new SslContextFactory.Server();
    tls.setKeyStore(keys);
    tls.setKeyStorePassword(password);
    tls.setIncludeProtocols("TLSv1.3");
    return tls;
  }

  private static void stopAtEndOf(BufferedReader input, Server server) {
    try {
      input.transferTo(Writer.nullWriter());
      Thread stopping = new Thread(() -> stopQuietly(server));
      stopping.start();
      stopping.join(STOP_GRACE_MS);
    } catch (IOException | InterruptedException failure) {
      failure.printStackTrace();
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  private static void stopQuietly(Server server) {
    try {
      server.stop();
    } catch (Exception failure) {
      failure.printStackTrace();
    }
  }

  private static final class PasswordFilter extends HttpFilter {
    private final byte[] expected;

    PasswordFilter(String authorization) {
      expected = authorization.getBytes(StandardCharsets.UTF_8);
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
        throws IOException, ServletException {
      String given = request.getHeader("Authorization");
      if (given != null && MessageDigest.isEqual(expected, given.getBytes(StandardCharsets.UTF_8))) {
        chain.doFilter(request, response);
      } else {
        response.setHeader("WWW-Authenticate", "Basic realm=\"solr\"");
        response.setStatus(HttpServletResponse.SC_UNAUTHORIZED);
      }
    }
  }
}
