package io.sockpuppet.internal.protocol.http;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.sockpuppet.Bytes;
import io.sockpuppet.Direction;
import io.sockpuppet.Outcome;
import io.sockpuppet.internal.config.CoreSettings;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.net.Ending;
import io.sockpuppet.internal.net.Link;
import io.sockpuppet.internal.net.SocketEnd;
import io.sockpuppet.internal.protocol.Attempt;
import io.sockpuppet.internal.protocol.Reply;
import io.sockpuppet.internal.protocol.Request;
import io.sockpuppet.internal.protocol.Session;
import io.sockpuppet.internal.protocol.http.h2.Trailers;
import io.sockpuppet.internal.relay.StreamRelay;
import io.sockpuppet.internal.text.Text;
import io.sockpuppet.internal.wire.Flaw;
import io.sockpuppet.internal.wire.Parsed;
import io.sockpuppet.internal.wire.Parser;
import io.sockpuppet.internal.wire.http.Body;
import io.sockpuppet.internal.wire.http.Headers;
import io.sockpuppet.internal.wire.http.RequestHead;
import io.sockpuppet.internal.wire.http.RequestRules;
import io.sockpuppet.internal.wire.http.ResponseHead;
import io.sockpuppet.recording.Party;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Passes one request to its origin and the response back. Both go through a relay, heads included,
 * so they get a tunnel's backpressure, faults and counts; this class finds where each one ends.
 */
final class Forwarding {
  /** With this much of later requests at hand, the client is made to wait. */
  private static final int READ_AHEAD = 64 << 10;

  private final HttpConnection connection;
  private final Attempt attempt;
  private final Plan plan;
  private final RequestHead request;
  private final List<String> loginHeaders;
  private final Link client;
  private final Link origin;
  private final StreamRelay relay;
  private final Link.Sink up;
  private final Link.Sink down;
  private final Body requestBody;
  private final ResponseHeadRecorder headRecorder;
  private final Link.Sink fromOrigin = new FromOrigin();
  private final ChannelFutureListener dropOrigin;
  private final ByteArrayOutputStream laterRequests = new ByteArrayOutputStream(0);
  private byte[] unparsed = new byte[0];
  private @Nullable Body responseBody;
  private boolean untilClose;
  private boolean keepAlive;
  private boolean over;

  Forwarding(
      HttpConnection connection,
      Request admitted,
      RequestHead request,
      List<String> loginHeaders,
      Link origin) {
    Session session = connection.session();
    this.connection = connection;
    this.attempt = admitted.attempt();
    this.plan = admitted.plan();
    this.request = request;
    this.loginHeaders = loginHeaders;
    this.client = session.link();
    this.origin = origin;
    this.relay =
        StreamRelay.open(
            client, origin, session.log(), session.context().faults(), attempt.facts());
    this.up = relay.sink(Direction.UP);
    this.down = relay.sink(Direction.DOWN);
    this.requestBody = new Body(request.length(), attempt.log()::violation);
    this.headRecorder = new ResponseHeadRecorder(attempt.log(), plan.faults());
    this.dropOrigin = closed -> SocketEnd.drop(origin.channel());
  }

  void start() {
    attempt.log().dialed();
    client.channel().pipeline().addBefore("link", null, headRecorder);
    client.channel().closeFuture().addListener(dropOrigin);
    up.data(Unpooled.wrappedBuffer(HeadRewriter.request(request)));
    up.batchDone();
    noteWholeRequest();
    client.stream(new FromClient());
    if (!over) {
      origin.stream(fromOrigin);
    }
  }

  /** Reads the heads at hand: any interim ones, and then the final one. */
  private void readHeads() {
    int limit = attempt.context().settings().get(CoreSettings.HEADER_SIZE);
    Parser<ResponseHead> parser = ResponseHead::read;
    while (!over && responseBody == null) {
      Parsed<ResponseHead> parsed = parser.parse(unparsed, 0, Math.min(unparsed.length, limit));
      if (parsed instanceof Parsed.Complete<ResponseHead> head) {
        unparsed = Arrays.copyOfRange(unparsed, head.bytes().size(), unparsed.length);
        onHead(head.value());
      } else if (parsed instanceof Parsed.Malformed<ResponseHead> bad) {
        badGateway(
            "http_protocol_error",
            "the origin's response is not HTTP/1: " + bad.flaw().description());
      } else if (unparsed.length >= limit) {
        badGateway(
            "http_response_header_section_size",
            "the head of the origin's response is larger than "
                + Text.count(limit, "byte")
                + " (option header-size)");
      } else {
        return;
      }
    }
  }

  private void onHead(ResponseHead head) {
    if (head.status() == 101) {
      badGateway("http_upgrade_failed", "the origin switched protocols, which was not asked of it");
    } else if (head.status() >= 200) {
      respond(head);
    } else if (!request.version().equals("HTTP/1.0")) {
      Bytes interim = HeadRewriter.response(request, head, List.of()).bytes();
      headRecorder.skip(interim.size());
      down.data(Unpooled.wrappedBuffer(interim.toByteArray()));
    }
  }

  private void respond(ResponseHead head) {
    long length = ResponseHead.hasBody(request.method(), head.status()) ? head.length() : 0;
    Body body = new Body(length);
    responseBody = body;
    lingerForUpload();
    untilClose = length == Body.UNTIL_CLOSE;
    keepAlive =
        request.keepsAlive()
            && requestBody.isComplete()
            && !RequestRules.hasFaultyFraming(request)
            && !untilClose
            && (length != Body.CHUNKED || request.isHttp11());
    List<String> own = new ArrayList<>(loginHeaders);
    own.add(keepAlive ? "Connection: keep-alive" : "Connection: close");
    Reply reply = HeadRewriter.response(request, head, own);
    if (plan.isEmpty()) {
      headRecorder.expect(reply);
      down.data(Unpooled.wrappedBuffer(reply.bytes().toByteArray()));
      fromOrigin.data(Unpooled.wrappedBuffer(unparsed));
      return;
    }
    // The faults of the reply stage act on the head, and the body waits for them.
    origin.putBack(unparsed);
    Runnable coalesce = () -> sendByPlan(withWaitingBytes(reply, body));
    if (!plan.coalesces()) {
      sendByPlan(reply);
    } else if (origin.available() > 0 || origin.isEnded() || body.isComplete()) {
      coalesce.run();
    } else {
      origin.await(plan.payloadWait(), coalesce, coalesce);
    }
  }

  private Reply withWaitingBytes(Reply head, Body body) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    all.writeBytes(head.bytes().toByteArray());
    readBody(
        body,
        Unpooled.wrappedBuffer(origin.take(origin.available())),
        part -> all.writeBytes(ByteBufUtil.getBytes(part)));
    if (all.size() > head.bytes().size()) {
      plan.coalesced();
    }
    List<String> meaning = new ArrayList<>(head.meaning());
    meaning.add("and " + Text.count(all.size() - head.bytes().size(), "byte") + " of the body");
    return new Reply(Bytes.of(all.toByteArray()), meaning, head.outcome(), head.code(), true);
  }

  private void sendByPlan(Reply reply) {
    attempt.send(
        plan,
        reply,
        () -> {
          connection
              .session()
              .log()
              .payload(
                  Direction.DOWN,
                  Unpooled.wrappedBuffer(reply.bytes().toByteArray()),
                  attempt.log().target());
          fromOrigin.data(Unpooled.EMPTY_BUFFER);
          if (!over) {
            origin.stream(fromOrigin);
            down.writabilityChanged();
          }
        });
  }

  /** Lends out what the client is to get of these bytes: only HTTP/1.1 gets chunks. */
  private void readBody(Body body, ByteBuf bytes, Consumer<ByteBuf> part) {
    if (request.isHttp11()) {
      body.scanWithFraming(bytes, part);
    } else {
      body.scan(bytes, part);
    }
  }

  private void passBody(Body body, ByteBuf bytes) {
    readBody(body, bytes, part -> down.data(part.retain()));
    Flaw flaw = body.flaw();
    if (flaw != null) {
      attempt.log().note(Party.ORIGIN, "broke the protocol: " + flaw.description(), List.of());
      reset();
    } else if (body.isComplete() && keepAlive) {
      finish(null, () -> connection.next(attempt.log()));
    } else if (body.isComplete()) {
      finish(Ending.CLOSE, () -> close(body.trailers()));
    }
  }

  private void badGateway(String type, String reason) {
    Reply reply = Response.error(502, Outcome.GENERAL_FAILURE, type).connection(false).reply();
    lingerForUpload();
    finish(null, () -> attempt.refuse(plan, reply, reason));
  }

  private void badRequest(Flaw flaw) {
    if (responseBody == null) {
      attempt.log().problem(flaw);
      attempt.log().note(Party.CLIENT, flaw.toString(), List.of());
      lingerForUpload();
      finish(null, () -> attempt.refuse(Response.badRequest(flaw)));
    } else {
      // The response is under way, and an early one is good cause to give up on a body.
      up.ended();
    }
  }

  private void noteWholeRequest() {
    if (requestBody.isComplete()) {
      relay.complete(Direction.UP);
    }
  }

  /** The client is answered before its body is whole, and may not read until it has sent that. */
  private void lingerForUpload() {
    if (!requestBody.isComplete()) {
      SocketEnd.lingerForUpload(client.channel());
    }
  }

  private void reset() {
    finish(Ending.RESET, () -> client.end(Ending.RESET));
  }

  private void close(Headers trailers) {
    if (request.version().equals(RequestHead.HTTP2) && !trailers.all().isEmpty()) {
      client.channel().write(new Trailers(trailers));
    }
    if (requestBody.isComplete()) {
      attempt.close();
    } else {
      client.stream(ByteBuf::release);
      client.end(Ending.CLOSE);
    }
  }

  /** Lets go of the origin, and goes on once the client has been sent all that came from it. */
  private void finish(@Nullable Ending ending, Runnable then) {
    over = true;
    down.batchDone();
    relay.finish(
        ending,
        () -> {
          client.channel().closeFuture().removeListener(dropOrigin);
          headRecorder.leave(client.channel());
          origin.stream(ByteBuf::release);
          origin.end(Ending.CLOSE);
          client.putBack(laterRequests.toByteArray());
          then.run();
        });
  }

  private final class FromClient implements Link.Sink {
    @Override
    public void data(ByteBuf bytes) {
      boolean wasSound = requestBody.flaw() == null;
      if (!over) {
        requestBody.scanWithFraming(bytes, part -> up.data(part.retain()));
        noteWholeRequest();
      }
      if (requestBody.isComplete() && bytes.isReadable()) {
        if (laterRequests.size() == 0
            && request.headers().members("Connection").contains("close")) {
          attempt.log().violation("more bytes follow a request that says Connection: close");
        }
        laterRequests.writeBytes(ByteBufUtil.getBytes(bytes));
      }
      bytes.release();
      Flaw flaw = requestBody.flaw();
      if (flaw != null && wasSound && !over) {
        badRequest(flaw);
      } else if (laterRequests.size() >= READ_AHEAD) {
        client.channel().config().setAutoRead(false);
      }
    }

    @Override
    public void batchDone() {
      if (!over) {
        up.batchDone();
      }
    }

    @Override
    public void ended() {
      if (over || requestBody.flaw() != null) {
        return;
      }
      if (!requestBody.isComplete()) {
        badRequest(requestBody.truncated());
      } else if (laterRequests.size() == 0) {
        // The client may have given up, and the origin can learn of that in no other way.
        up.ended();
      }
    }

    @Override
    public void closed() {
      up.closed();
    }

    @Override
    public void writabilityChanged() {
      up.writabilityChanged();
    }
  }

  private final class FromOrigin implements Link.Sink {
    private boolean ended;

    @Override
    public void data(ByteBuf bytes) {
      if (!over && responseBody != null) {
        passBody(responseBody, bytes);
      } else if (!over) {
        int old = unparsed.length;
        unparsed = Arrays.copyOf(unparsed, old + bytes.readableBytes());
        bytes.readBytes(unparsed, old, bytes.readableBytes());
        readHeads();
      }
      bytes.release();
    }

    @Override
    public void batchDone() {
      if (!over) {
        down.batchDone();
      }
    }

    @Override
    public void ended() {
      ended = true;
      if (over) {
        return;
      }
      if (responseBody == null) {
        noResponse();
      } else if (untilClose || request.isHttp11()) {
        down.ended();
      } else {
        // Without its chunks, a body that was cut short would look whole after a FIN.
        attempt.log().note(Party.ORIGIN, "closed before the end of its response", List.of());
        reset();
      }
    }

    @Override
    public void closed() {
      if (over || (ended && responseBody == null)) {
        return;
      }
      if (responseBody == null) {
        noResponse();
      } else {
        down.closed();
      }
    }

    @Override
    public void writabilityChanged() {
      down.writabilityChanged();
    }

    private void noResponse() {
      if (client.channel().isOpen()) {
        badGateway(
            unparsed.length == 0 ? "connection_terminated" : "http_response_incomplete",
            "the origin closed "
                + (unparsed.length == 0
                    ? "without a response"
                    : "inside the head of its response"));
      }
    }
  }
}
