using System.Reactive;
using System.Reactive.Disposables;
using System.Reactive.Linq;

namespace SwarmControl.Engine.Live;

internal static class RequestCoalescing
{
    /// <summary>
    /// Starts a job for a request. However many requests come while it runs, exactly one more job follows it.
    /// Requests and jobs must signal on one thread.
    /// </summary>
    public static IObservable<T> OneAtATime<T>(this IObservable<Unit> requests, Func<IObservable<T>> job) =>
        Observable.Create<T>(results =>
        {
            var running = new SerialDisposable();
            var (busy, wanted) = (false, false);
            return new CompositeDisposable(running, requests.Subscribe(_ => Request(), results.OnError));

            void Request()
            {
                wanted = busy;
                if (busy)
                    return;
                busy = true;
                var subscription = new SingleAssignmentDisposable();
                running.Disposable = subscription;
                subscription.Disposable = job()
                    .Subscribe(results.OnNext, results.OnError, () =>
                    {
                        busy = false;
                        if (wanted)
                            Request();
                    });
            }
        });
}
