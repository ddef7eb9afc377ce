import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import javax.servlet.DispatcherType;
import org.apache.solr.core.CoreContainer;
import org.apache.solr.servlet.CoreContainerProvider;
import org.apache.solr.servlet.SolrDispatchFilter;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.servlet.FilterHolder;
import org.eclipse.jetty.servlet.ServletContextHandler;

/** Runs Solr in cloud mode, with Solr's own authentication, until standard input closes. It prints its port. */
public final class CloudLauncher {
  public static void main(String[] args) {
    try {
      System.out.println(start());
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (Exception failure) {
      failure.printStackTrace();
    }
    Runtime.getRuntime().halt(0);
  }

  private static int start() throws Exception {
    Server server = new Server();
    ServerConnector connector = new ServerConnector(server);
    connector.setHost("127.0.0.1");
    connector.open();
    server.addConnector(connector);
    System.setProperty("jetty.port", String.valueOf(connector.getLocalPort()));

    SolrDispatchFilter solr = new SolrDispatchFilter();
    ServletContextHandler context = new ServletContextHandler(server, "/solr");
    context.addEventListener(new CoreContainerProvider());
    context.addFilter(new FilterHolder(solr), "/*", EnumSet.of(DispatcherType.REQUEST));
    server.start();

    CoreContainer cores = solr.getCores();
    cores.getZkController().getZkClient().setData("/security.json", Files.readAllBytes(Path.of("security.json")), true);
    while (cores.getAuthenticationPlugin() == null) Thread.sleep(20);
    return connector.getLocalPort();
  }
}
