package io.sockpuppet.internal.protocol.shadowsocks;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.PendingWriteQueue;
import io.sockpuppet.internal.fault.Plan;
import io.sockpuppet.internal.fault.Step;
import io.sockpuppet.internal.fault.StepPlayer;
import io.sockpuppet.internal.protocol.Session;
import io.sockpuppet.recording.Party;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends the first ciphertext of a response by a plan's steps, and records it. Later writes wait
 * behind it, and count against the channel's writability while they do.
 */
final class FirstWriteShaper extends ChannelOutboundHandlerAdapter {
  private final Session session;
  private final Plan plan;
  private final List<String> faults;
  private @Nullable PendingWriteQueue waiting;
  private boolean over;

  FirstWriteShaper(Session session, Plan plan, List<String> faults) {
    this.session = session;
    this.plan = plan;
    this.faults = faults;
  }

  /** Whether a step at the start of a plan needs no bytes, and so is taken before there are any. */
  static boolean precedesWrite(Step step) {
    return !(step instanceof Step.Write);
  }

  @Override
  public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
    if (waiting != null && !over) {
      waiting.add(message, promise);
    } else if (!over && message instanceof ByteBuf bytes && bytes.isReadable()) {
      byte[] first = ByteBufUtil.getBytes(bytes);
      bytes.release();
      waiting = new PendingWriteQueue(ctx);
      waiting.add(Unpooled.EMPTY_BUFFER, promise);
      play(ctx, plan.steps(first).stream().dropWhile(FirstWriteShaper::precedesWrite).iterator());
    } else {
      ctx.write(message, promise);
    }
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext ctx) {
    finish(ctx);
  }

  private void play(ChannelHandlerContext ctx, Iterator<Step> steps) {
    while (steps.hasNext()) {
      Step step = steps.next();
      if (step instanceof Step.Write write) {
        session
            .log()
            .message(Party.PROXY, write.bytes(), List.of(), faults, "start of the response");
        ctx.writeAndFlush(Unpooled.wrappedBuffer(write.bytes().toByteArray()));
      } else if (step instanceof Step.End end) {
        session.log().note(Party.PROXY, StepPlayer.describe(step), faults);
        ctx.writeAndFlush(end.how());
        break;
      } else {
        await(ctx, step, steps);
        return;
      }
    }
    finish(ctx);
  }

  private void await(ChannelHandlerContext ctx, Step wait, Iterator<Step> rest) {
    StepPlayer.play(
        session.link(),
        List.of(wait),
        new StepPlayer.Observer() {
          @Override
          public void before(Step step, boolean last) {
            session.log().note(Party.PROXY, StepPlayer.describe(step), faults);
            if (step instanceof Step.End end) {
              // The client has left during a stall.
              ctx.writeAndFlush(end.how());
              finish(ctx);
            }
          }

          @Override
          public void done() {
            play(ctx, rest);
          }
        });
  }

  /** Lets the waiting writes go. After an ending, the socket drops them. */
  private void finish(ChannelHandlerContext ctx) {
    if (waiting != null && !waiting.isEmpty()) {
      waiting.removeAndWriteAll();
      ctx.flush();
    }
    over = true;
  }
}
