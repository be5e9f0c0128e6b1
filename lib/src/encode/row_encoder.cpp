#include "encode/row_encoder.hpp"

#include "context/arguments.hpp"
#include "encode/tuned_encoder.hpp"

namespace jfif::codec {

void encode_whole(const Original& original, const EncodeOptions& options, const Sink& sink,
                  Context& context) {
  if (is_tuned(options))
    return encode_tuned(original, options, tune::model_for(tuning_of(options)), sink, context);
  PlainEncoder encoder(original.shape, original.planes, options, sink, context);
  encoder.write(original.shape.size.height);
  encoder.finish();
}

RowEncoder::RowEncoder(Size source, PixelFormat format, const EncodeOptions& options, Sink sink,
                       Context& context)
    : source_(source),
      format_(format),
      options_(options),
      sink_(std::move(sink)),
      context_(context),
      shape_(source, format, options),
      planes_(*context.engine.dsp),
      rows_left_(source.height) {
  require(sink_ != nullptr, "the sink is empty");
  Workspace& workspace = context.workspace;
  workspace.begin(Execution::of(options), shape_.work(source));
  if (coding_for(options).streams() && !is_tuned(options)) {
    plain_.emplace(shape_, planes_, options, std::move(sink_), context);
  }
  std::uint32_t unit = plain_ ? plain_->mcu_height() : RowGatherer::all_rows;

  if (const auto [width, height] = shape_.size; shape_.size != source) {
    // Resized rows come a few at a time, so threads would have nothing to share.
    if (plain_) unit *= workspace.band_height(unit * width);
    resampler_.emplace(dsp::Stretch::whole(source.width, width), dsp::Stretch::whole(source.height, height),
                       format, *context.engine.dsp, workspace);
    resized_.emplace(Size{width, std::min(resampler_->band_height(), height)}, format, workspace.buffers);
    to_resize_.emplace(source, format, dsp::resample_unit, [this](const ImageView& rows) { resize(rows); });
  }
  to_encode_.emplace(shape_.size, format, unit, [this](const ImageView& rows) { encode(rows); });
}

void RowEncoder::write(const ImageView& rows) {
  require_valid(rows);
  require(rows.width == source_.width && rows.format == format_,
          "the rows' width or format is not the picture's");
  require(rows.height <= rows_left_, "there are more rows than the picture has left");
  rows_left_ -= rows.height;
  (to_resize_ ? *to_resize_ : *to_encode_).write(rows);
}

void RowEncoder::finish() {
  require(rows_left_ == 0, "the picture lacks rows");
  require(!std::exchange(is_finished_, true), "the file is already finished");
  if (to_resize_) to_resize_->flush();
  to_encode_->flush();
  if (plain_) plain_->finish();
}

void RowEncoder::resize(const ImageView& rows) {
  resampler_->write(rows, [this] {
    while (resampler_->rows_ready() != 0) {
      const MutableImageView band = resized_->top(std::min(resampler_->rows_ready(), resized_->height()));
      resampler_->pull(band);
      to_encode_->write(band);
    }
  });
}

void RowEncoder::encode(const ImageView& rows) {
  planes_.show(rows, plain_ ? plain_->next_row() : 0);
  plain_ ? plain_->write(rows.height) : encode_whole({shape_, planes_, rows}, options_, sink_, context_);
}

}  // namespace jfif::codec
